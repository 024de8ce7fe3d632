using DxNode.Engine.Users;

namespace DxNode.Engine.Admin;

/// <summary>Tells whoever has a privilege of what is wrong with the node: at once, and at each login while it lasts.</summary>
internal sealed class SysopAlerts(Roster roster)
{
    public static Task<IReadOnlyList<string>> GreetAsync(UserSession session, IEnumerable<string?> warnings) =>
        Task.FromResult<IReadOnlyList<string>>(session.Privilege > 0 ? [.. warnings.OfType<string>().Select(Line)] : []);

    public void Raise(string warning)
    {
        foreach (var session in roster.Sessions.Where(session => session.Privilege > 0))
        {
            session.Notify(Line(warning));
        }
    }

    private static string Line(string warning) => $"Warning: {warning}";
}
