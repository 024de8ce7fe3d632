using System.Text.RegularExpressions;
using DxNode.Engine.Text;

namespace DxNode.Engine.Network.Dialling;

/// <summary>Answers the login prompts of any cluster program, each once.</summary>
internal sealed partial class LoginPrompts(string call, string? password)
{
    private bool passwordSent;

    public bool CallSent { get; private set; }

    /// <summary>Whether the text is a cluster's command prompt, addressed to our call.</summary>
    public bool IsUsersPrompt(string text) =>
        text.StartsWith($"{call} de ", StringComparison.OrdinalIgnoreCase) && text.TrimEnd().EndsWith('>');

    /// <returns>The answer, or null if the text is no prompt.</returns>
    /// <exception cref="RefusalException">It asks for a password, and there is none to give.</exception>
    public string? Answer(string text)
    {
        if (!CallSent && CallPrompt().IsMatch(text))
        {
            CallSent = true;
            return call;
        }

        if (!passwordSent && PasswordPrompt().IsMatch(text))
        {
            passwordSent = true;
            return password
                ?? throw new RefusalException("it asks for a password. Set password in its table; none is ever sent by radio");
        }

        return null;
    }

    [GeneratedRegex(@"\b(login|call(sign)?) ?: ?$", RegexOptions.IgnoreCase)]
    private static partial Regex CallPrompt();

    [GeneratedRegex(@"\bpassword ?: ?$", RegexOptions.IgnoreCase)]
    private static partial Regex PasswordPrompt();
}
