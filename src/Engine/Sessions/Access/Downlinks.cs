using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Access;

/// <summary>
/// Tells who has come by a packet node's downlink. Such a node takes its user's SSID from 15, so G4RAD arrives as G4RAD-15, and
/// nothing else marks the link.
/// </summary>
internal sealed class Downlinks(NodeSettings settings, Accounts accounts, UserStore users, Roster roster, INodeGate gate)
{
    private const int HighestSsid = 15;

    /// <summary>The user behind a call that has come over the air.</summary>
    public async Task<string> UserBehindAsync(string call)
    {
        var bare = Callsign.WithoutSsid(call);
        if (bare == call || !UserText.TryNumber(call.AsSpan(bare.Length + 1), out var ssid)
            || ssid is <= HighestSsid / 2 or > HighestSsid)
        {
            return call;
        }

        // The mirror image must be a user who could log in here, under the same password.
        var mirrored = ssid == HighestSsid ? bare : $"{bare}-{HighestSsid - ssid}";
        if (mirrored == settings.Call || gate.IsNode(mirrored) || accounts.WithPassword(mirrored) != accounts.WithPassword(call)
            || roster.Rival(mirrored) is { GavePassword: true, Connection.HasEnded: false })
        {
            return call;
        }

        // People do choose the other high SSIDs, so one of those counts only if it is new here and its mirror image is not.
        return ssid == HighestSsid || (await HasVisitedAsync(mirrored) && !await HasVisitedAsync(call)) ? mirrored : call;
    }

    private async Task<bool> HasVisitedAsync(string call)
    {
        try
        {
            return (await users.FindAsync(call))?.LastLogin is not null;
        }
        catch (RefusalException)
        {
            // A failing disk must not keep anyone from the spots.
            return false;
        }
    }
}
