using DxNode.Engine.Access;
using DxNode.Engine.Commands;
using DxNode.Engine.Logging;
using DxNode.Engine.Spots;
using DxNode.Engine.Text;

namespace DxNode.Engine.Automation;

/// <summary>The settings that DXSpider's scripts change as Perl variables.</summary>
internal sealed class Variables(PostingRules rules, ShowDxCommand showDx, Log log)
{
    private readonly Variable[] all =
    [
        new("$Spot::maxspots", "the most rows of one show/dx", 10, 5000, () => showDx.MostShown, most => showDx.MostShown = most),
        new("$main::reqreg", "1 lets only registered users post", 0, 1,
            () => rules.NeedsRegistration ? 1 : 0, on => rules.NeedsRegistration = on == 1),
        new("$main::passwdreq", "1 lets only users with a password in by telnet", 0, 1,
            () => rules.Password == PasswordRule.Login ? 1 : 0, on => Switch(rules, PasswordRule.Login, on)),
        new("$main::passwdpost", "1 lets only users with a password post by telnet", 0, 1,
            () => rules.Password == PasswordRule.Post ? 1 : 0, on => Switch(rules, PasswordRule.Post, on)),
    ];

    public IEnumerable<Command> Declare() =>
    [
        // Scripts from DXSpider set a callbook's password this way.
        new("set/var <variable> = <value>", "Changes a setting until the next start.", Set)
        {
            Privilege = 9,
            HoldsSecret = true,
            Help = "show/var lists them. For good, use the configuration or scripts/startup.",
        },
        new("show/var", "Lists the settings that set/var changes.", request =>
            request.Reply(all.Select(variable => $"{variable,-23} {variable.Meaning}"))) { Privilege = 9 },
    ];

    // Switching one on never loosens the other.
    private static void Switch(PostingRules rules, PasswordRule rule, int on) =>
        rules.Password = on == 1
            ? new[] { rule, rules.Password }.Max()
            : rules.Password == rule ? PasswordRule.Optional : rules.Password;

    private void Set(Request request)
    {
        if (request.Text.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } typed, var text])
        {
            throw request.Misuse();
        }

        // The manuals misprint reqreg in places.
        var name = "$" + typed.TrimStart('$').Replace("regreq", "reqreg", StringComparison.OrdinalIgnoreCase);
        var variable = Array.Find(all, known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? throw new RefusalException($"There is no variable '{UserText.Excerpt(name)}'; show/var lists them");
        variable.Set(UserText.TryNumber(text.Trim(';', ' ', '"', '\''), out var value)
            && value >= variable.Least && value <= variable.Most
            ? value
            : throw new RefusalException($"{variable.Name} takes a number from {variable.Least} to {variable.Most}"));
        log.Info($"{request.Sender.Call} has set {variable}");
        request.Reply($"{variable}");
    }

    private sealed record Variable(string Name, string Meaning, int Least, int Most, Func<int> Get, Action<int> Set)
    {
        public override string ToString() => $"{Name} = {Get()}";
    }
}
