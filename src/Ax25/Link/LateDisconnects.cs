using DxNode.Ax25.Frames;

namespace DxNode.Ax25.Link;

/// <summary>
/// DM for the stations whose links were given up in a fade. Such a TNC has heard nothing of the end, and once the path is back it
/// would stay connected and deaf until its own T3.
/// </summary>
internal sealed class LateDisconnects
{
    private static readonly TimeSpan[] Delays = [TimeSpan.FromSeconds(40), TimeSpan.FromMinutes(2)];

    private readonly List<(TimeSpan Due, Frame Frame)> waiting = [];

    public TimeSpan? NextDeadline => waiting.Min(entry => (TimeSpan?)entry.Due);

    public void Add(Frame dm, TimeSpan now) => waiting.AddRange(Delays.Select(delay => (now + delay, dm)));

    /// <summary>The two calls have a new link, which a DM would end.</summary>
    public void Cancel(Address local, Address remote) =>
        waiting.RemoveAll(entry => entry.Frame.Source == local && entry.Frame.Destination == remote);

    public List<Frame> TakeDue(TimeSpan now)
    {
        var due = waiting.FindAll(entry => entry.Due <= now);
        waiting.RemoveAll(due.Contains);
        return due.ConvertAll(entry => entry.Frame);
    }

    public void Clear() => waiting.Clear();
}
