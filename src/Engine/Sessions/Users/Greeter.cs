using DxNode.Engine.Connections;
using DxNode.Engine.Text;

namespace DxNode.Engine.Users;

/// <summary>What a user reads between the login and the first prompt.</summary>
internal sealed class Greeter(NodeSettings settings, NodeSummary summary)
{
    /// <summary>What each subject adds after the node's own lines, in this order. A part that refuses is left out.</summary>
    public List<Func<UserSession, Task<IReadOnlyList<string>>>> Parts { get; } = [];

    public async Task GreetAsync(UserSession session)
    {
        Send(session, Introduction(session));
        foreach (var part in Parts.TakeWhile(_ => !session.Connection.IsClosed))
        {
            try
            {
                Send(session, await part(session));
            }
            catch (RefusalException)
            {
                // A failing disk must not keep anyone from the spots.
            }
        }

        session.Respond([]);
    }

    // Not paged: a program waits for the first prompt.
    private static void Send(UserSession session, IEnumerable<string> lines) =>
        session.Connection.Outbox.Add([.. lines.Select(line => OutboxItem.Line(Lane.Reply, line))]);

    // Logging programs look for "Hello" once, and for "DXSpider" before the first line that ends in ">".
    private IEnumerable<string> Introduction(UserSession session)
    {
        var place = settings.Qth ?? settings.Locator;
        yield return $"Hello {session.User.Name ?? session.Call}, this is {settings.Call}{(place is null ? "" : " in " + place)}";
        yield return $"running dxnode {NodeSettings.Version}, DXSpider-compatible";
        if (session.Connection.Peer.Path is { IsSlow: false, IsPublicAir: false })
        {
            yield return "Capabilities: ve7cc rbn";
            yield return summary.Summary();
        }

        if (session.User.Name is null && !session.IsTerse)
        {
            yield return session.Word("New here? Try set/name, set/qth and set/qra; h lists the main commands.");
        }

        if (session.Privilege > 0 && summary.StorageTrouble is { } trouble)
        {
            yield return $"Warning: nothing is being saved: {trouble}";
        }
    }
}
