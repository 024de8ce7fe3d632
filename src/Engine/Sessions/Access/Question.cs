using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Access;

/// <summary>Takes a user's next line as a secret answer: it is not run, echoed or logged.</summary>
internal sealed class Question : IInputMode
{
    private readonly UserSession session;
    private readonly IInputMode? earlierMode;
    private readonly Func<string, Task<string?>> judge;

    private Question(UserSession session, string prompt, Func<string, Task<string?>> judge) =>
        (this.session, earlierMode, Prompt, this.judge) = (session, session.Mode, prompt, judge);

    public string Prompt { get; }

    public bool IsSecret => true;

    /// <param name="judge">Gets the answer and returns the reply, if any. It may refuse, or ask another question.</param>
    public static void Ask(UserSession session, string prompt, Func<string, Task<string?>> judge) =>
        session.Mode = new Question(session, prompt, judge);

    public async Task<IReadOnlyList<string>> HandleAsync(string line)
    {
        session.ReturnTo(earlierMode);
        try
        {
            return await judge(line) is { } reply ? [reply] : [];
        }
        catch (RefusalException refusal)
        {
            return [session.Word(refusal.Phrase)];
        }
    }
}
