namespace DxNode.Appliance.Sockets;

/// <summary>
/// Shares the open files that callers may have between telnet and the web, which gets half at most. Safe on any thread.
/// </summary>
internal sealed class Descriptors
{
    // For the database, the console, radio ports and calls out, which callers must not starve.
    private const int Spare = 200;

    // Of the spare ones.
    private const int ForSysopPort = 20;
    private const int ForReserve = ForSysopPort / 2;

    private readonly Lock gate = new();
    private int open;
    private int ofWeb;

    /// <summary>How many callers there is room for.</summary>
    public int Room { get; private set; } = int.MaxValue - Spare;

    public void SetLimit(ulong openFiles) => Room = Math.Max(1, (int)Math.Min(openFiles, int.MaxValue) - Spare);

    /// <returns>What gives it back, or null if there is none to be had.</returns>
    public Action? TryTakeForWeb() => TryTake(Room, web: 1);

    /// <inheritdoc cref="TryTakeForWeb"/>
    public Action? TryTakeForTelnet(bool isSysopPort) => TryTake(Room + (isSysopPort ? ForSysopPort : 0), web: 0);

    /// <summary>For a caller to a full node; see <see cref="Telnet.SessionQuota"/>.</summary>
    public Action? TryTakeForReserve() => TryTake(Room + ForReserve, web: 0);

    private Action? TryTake(int most, int web)
    {
        lock (gate)
        {
            if (open >= most || (web > 0 && ofWeb >= (Room + 1) / 2))
            {
                return null;
            }

            Count(1, web);
            return () => Count(-1, -web);
        }
    }

    private void Count(int all, int web)
    {
        lock (gate)
        {
            (open, ofWeb) = (open + all, ofWeb + web);
        }
    }
}
