using DxNode.Engine.Network.Links;
using DxNode.Engine.Network.Protocol;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Users;

namespace DxNode.Engine.Network.Routing;

/// <summary>
/// This node's users as the network has been told of them. Changes go out in batches, at most one a minute, since every
/// node in the world gets each; someone who comes and goes between two batches is never mentioned.
/// </summary>
internal sealed class Presence
{
    private static readonly TimeSpan ShortestWait = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan BatchInterval = TimeSpan.FromMinutes(1);

    private readonly HashSet<string> told = [];
    private readonly Roster roster;
    private readonly Neighbours neighbours;
    private readonly RouteTable table;
    private readonly EventLoop loop;
    private readonly LoopTimer batch;
    private readonly string ownCall;
    private TimeSpan nextBatch;

    public Presence(string ownCall, Roster roster, Neighbours neighbours, RouteTable table, EventLoop loop)
    {
        (this.ownCall, this.roster, this.neighbours, this.table, this.loop) = (ownCall, roster, neighbours, table, loop);
        batch = loop.CreateTimer(Flush);
        roster.Arrived += _ => ScheduleBatch();
        roster.Left += _ => ScheduleBatch();
    }

    /// <summary>The users, once any change has gone out.</summary>
    public IReadOnlyList<RouteEntry> Users()
    {
        Flush();
        return [.. told.Order().Select(Entry)];
    }

    /// <summary>Call it before anything that a user sends goes out: a node that checks senders drops a stranger's spot.</summary>
    public void Vouch(string call)
    {
        // With no link there is nobody to tell, and no batch would take the call off again.
        if (call != ownCall && neighbours.All.Any() && told.Add(call))
        {
            Tell([Entry(call)], []);

            // A script's console is on no list, so the next batch takes it off again.
            ScheduleBatch();
        }
    }

    private RouteEntry Entry(string call) => new(call, IsNode: false, roster.Find(call)?.IsHere ?? true);

    private void Tell(List<RouteEntry> come, List<RouteEntry> gone) =>
        table.Observers.ForEach(observer => observer.OnOwnUsersChanged(come, gone));

    private void ScheduleBatch()
    {
        if (!batch.IsRunning && neighbours.All.Any())
        {
            batch.StartAt(nextBatch > loop.Now + ShortestWait ? nextBatch : loop.Now + ShortestWait);
        }
    }

    private void Flush()
    {
        batch.Stop();

        // The console may work under the node's own call, and other nodes must not take that for a user's.
        var present = roster.Users.Select(session => session.Call).Where(call => call != ownCall).ToHashSet();
        List<RouteEntry> come = [.. present.Except(told).Order().Select(Entry)];
        List<RouteEntry> gone = [.. told.Except(present).Order().Select(Entry)];
        told.Clear();
        told.UnionWith(present);

        // Also with no link up: an old-style one has been given the users a step before it is.
        if (come.Count + gone.Count > 0)
        {
            nextBatch = neighbours.Up.Count > 0 ? loop.Now + BatchInterval : nextBatch;
            Tell(come, gone);
        }
    }
}
