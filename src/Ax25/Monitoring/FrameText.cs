using System.Globalization;
using System.Text;
using DxNode.Ax25.Frames;
using DxNode.Ax25.NetRom;

namespace DxNode.Ax25.Monitoring;

/// <summary>Describes frames for people, in one line of printable ASCII each.</summary>
public static class FrameText
{
    public static string Describe(ReadOnlyMemory<byte> bytes) =>
        FrameCodec.TryDecodeOverheard(bytes, out var frame) ? Describe(frame) : $"not AX.25: {Convert.ToHexString(bytes.Span)}";

    public static string Describe(Frame frame)
    {
        var path = string.Concat(frame.Path.Select(hop => hop.Repeated ? $",{hop.Address}*" : $",{hop.Address}"));
        string[] words =
        [
            $"{frame.Source}>{frame.Destination}{path}",
            Enum.IsDefined(frame.Kind) ? frame.Kind.ToString() : $"U?{(int)frame.Kind:X2}",
            frame.Role switch { FrameRole.Command => "cmd", FrameRole.Response => "res", _ => "" },
            !frame.PollFinal ? "" : frame.Role == FrameRole.Response ? "F" : "P",
            frame.Kind == FrameKind.I ? $"ns={frame.SendNumber}" : "",
            frame.IsNumbered ? $"nr={frame.ReceiveNumber}" : "",
            DescribeInfo(frame),
        ];
        return Join(words);
    }

    private static string DescribeInfo(Frame frame) => frame switch
    {
        { Kind: FrameKind.XID } => Describe(Xid.Decode(frame.Info.Span)),
        { Kind: FrameKind.UI, Pid: Pid.NetRom } when NodesBroadcast.Decode(frame.Info.Span) is { } nodes => Describe(nodes),
        { Kind: FrameKind.I, Pid: Pid.NetRom } when Packet.Decode(frame.Info) is { } packet => Describe(packet),
        { HasPid: true, Pid: not Pid.Text } => $"pid={frame.Pid:X2} {Quote(frame.Info.Span)}",
        { Info.IsEmpty: true } => "",
        { Kind: FrameKind.SREJ, Extended: true } => $"and {string.Join(',', frame.Info.ToArray().Select(number => number >> 1))}",
        { Kind: FrameKind.I or FrameKind.UI or FrameKind.TEST } => Quote(frame.Info.Span),
        _ => Convert.ToHexString(frame.Info.Span),
    };

    private static string Describe(Xid xid) => Join(
        xid.Extended is { } extended ? extended ? "mod=128" : "mod=8" : "",
        xid.Reject switch { RejectMode.MultiSelective => "multi-SREJ", RejectMode.Selective => "SREJ", null => "", _ => "REJ" },
        xid.MaxInfo is { } length ? $"N1={length}" : "",
        xid.Window is { } window ? $"k={window}" : "");

    private static string Describe(NodesBroadcast nodes) => $"NODES from {nodes.Alias}"
        + string.Concat(
            nodes.Entries.Select(entry => $"; {entry.Alias}:{entry.Call} via {entry.BestNeighbour} q={entry.Quality}"));

    private static string Describe(Packet packet) => Join(
        $"NET/ROM {packet.Origin}>{packet.Destination} ttl={packet.TimeToLive}",
        $"circuit={packet.Circuit.Index:X2}/{packet.Circuit.Id:X2}",
        packet.Opcode switch
        {
            Opcode.ConnectRequest when ConnectRequest.Decode(packet.Data.Span) is { } request =>
                $"CREQ user={request.User} window={request.Window}",
            Opcode.ConnectAck => $"CACK mine={packet.SendNumber:X2}/{packet.ReceiveNumber:X2}",
            Opcode.DisconnectRequest => "DREQ",
            Opcode.DisconnectAck => "DACK",
            Opcode.Info => $"INFO tx={packet.SendNumber} rx={packet.ReceiveNumber}",
            Opcode.InfoAck => $"IACK rx={packet.ReceiveNumber}",
            Opcode.Reset => "RESET",
            _ => $"opcode={(int)packet.Opcode}",
        },
        packet.Signals == Signals.None ? "" : packet.Signals.ToString().ToUpperInvariant(),
        packet.Opcode == Opcode.Info ? Quote(packet.Data.Span) : "");

    private static string Join(params string[] words) => string.Join(' ', words.Where(word => word.Length > 0));

    private static string Quote(ReadOnlySpan<byte> bytes)
    {
        var text = new StringBuilder("\"");
        foreach (var value in bytes)
        {
            _ = value switch
            {
                (byte)'\r' => text.Append("\\r"),
                (byte)'\\' => text.Append("\\\\"),
                >= (byte)' ' and <= (byte)'~' => text.Append((char)value),
                _ => text.Append(CultureInfo.InvariantCulture, $"\\x{value:X2}"),
            };
        }

        return text.Append('"').ToString();
    }
}
