using DxNode.Engine.Commands;
using DxNode.Engine.Text;

namespace DxNode.Engine.Users;

/// <summary>Declares the set/, unset/ and set/no commands of one stored preference.</summary>
/// <param name="Name">The part after <c>set/</c>.</param>
/// <param name="Does">What the switch does when on, as a sentence.</param>
/// <param name="Subject">What the reply and the unset command call it.</param>
public sealed record PreferenceSwitch(string Name, Preferences Preference, string Does, string Subject)
{
    public string Help { get; init; } = "";

    public string? OldName { get; init; }

    /// <summary>What turning this on turns off.</summary>
    public Preferences Excludes { get; init; }

    /// <summary>Replies for on and off, where DXSpider's are not "Subject enabled for CALL".</summary>
    public (string On, string Off)? Replies { get; init; }

    public IEnumerable<Command> Declare(UserStore users) =>
    [
        new($"set/{Name}", Does, request => SwitchAsync(users, request, on: true))
        {
            Help = Help,
            Aliases = OldName is null ? [] : [$"set/{OldName}"],
        },
        new($"unset/{Name}", $"Turns off: {Subject}.", request => SwitchAsync(users, request, on: false))
        {
            Aliases = OldName is null ? [$"set/no{Name}"] : [$"set/no{Name}", $"unset/{OldName}"],
        },
    ];

    internal static Phrase Switched(Phrase subject, bool on, string call) =>
        on ? (Phrase)$"{subject} enabled for {call}" : $"{subject} disabled for {call}";

    private async Task SwitchAsync(UserStore users, Request request, bool on)
    {
        var call = request.Session().Call;
        await users.UpdateAsync(call, user => user with
        {
            Preferences = on ? (user.Preferences | Preference) & ~Excludes : user.Preferences & ~Preference,
        });
        request.Say((on ? Replies?.On : Replies?.Off) is { } own ? own : Switched(Subject, on, call));
    }
}
