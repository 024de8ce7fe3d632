using DxNode.Engine.Text;

namespace DxNode.Engine.Network.Protocol;

/// <summary>A user or a node in a PC92 record: a digit of flags, the call, and then perhaps an address or a version.</summary>
internal readonly record struct RouteEntry(
    string Call, bool IsNode, bool IsHere = true, bool IsOldStyle = false, string Version = "")
{
    /// <summary>The protocol version that this node claims. It is DXSpider 1.57's, whose sentences it speaks.</summary>
    public const string OwnVersion = "5457";

    public static RouteEntry? Parse(string text)
    {
        if (text is not [>= '0' and <= '7' and var digit, .. var rest] || rest.Split(':') is not [var call, .. var details]
            || !Callsign.IsStation(call))
        {
            return null;
        }

        var flags = digit - '0';
        var version = details is [{ Length: <= 5 } first, ..] && UserText.TryNumber(first, out _) ? first : "";
        return new RouteEntry(call, (flags & 4) != 0, (flags & 1) != 0, (flags & 2) != 0, version);
    }

    public override string ToString() =>
        $"{(IsNode ? 4 : 0) + (IsOldStyle ? 2 : 0) + (IsHere ? 1 : 0)}{Call}{(Version.Length > 0 ? ":" : "")}{Version}";
}
