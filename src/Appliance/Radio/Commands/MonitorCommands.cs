using DxNode.Ax25.Monitoring;
using DxNode.Engine.Commands;
using DxNode.Engine.Connections;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Appliance.Radio.Commands;

/// <summary>Watching frames, live or in a file.</summary>
internal sealed class MonitorCommands
{
    private const int UsualKiB = 4096;
    private const int LeastKiB = 8;
    private const int MostKiB = 1024 * 1024;

    private readonly RadioStack stack;
    private readonly FrameCapture capture;
    private readonly Dictionary<Connection, IReadOnlyList<RadioPort>> watchers = [];

    public MonitorCommands(RadioStack stack, FrameCapture capture, EventLoop loop)
    {
        (this.stack, this.capture) = (stack, capture);
        stack.FramePassed += (port, sent, frame) =>
        {
            string? line = null;
            foreach (var (connection, _) in watchers.Where(watcher => watcher.Value.Contains(port)))
            {
                line ??= $"{loop.UtcNow:HH:mm:ss.f} {port.Name} {(sent ? "TX" : "RX")} {FrameText.Describe(frame)}";
                connection.Send(line, Lane.Bulletin);
            }
        };
    }

    public IEnumerable<Command> Declare() =>
    [
        new("monitor [<port> | off]", "Shows every frame on the radio ports as it passes.", Monitor)
        {
            Privilege = 5,
            Help = "A TX line appears when the frame is handed to the TNC, before it is on the air.",
        },
        new("capture [on [<KiB>] | off]", "Writes the frames of all ports to a file that Wireshark opens.", CaptureAsync)
        {
            Privilege = 9,
            Help = $"""
                The file is {FrameCapture.Name} in the data directory. At half the given size
                ({UsualKiB} KiB if none is given) it becomes {FrameCapture.OlderName} and a new one begins.
                """,
        },
    ];

    private void Monitor(Request request)
    {
        var connection = request.Session().Connection;
        if (connection.Peer is { Path.IsPublicAir: true } or { Medium: Medium.Batch })
        {
            // Over the air each monitor line would make frames, and each frame another line.
            throw new RefusalException("The monitor needs an interactive console or a telnet session");
        }

        var off = request.Text.Equals("off", StringComparison.OrdinalIgnoreCase);
        var ports = off ? [] : stack.PortsNamed(request.Text);
        if (!watchers.ContainsKey(connection))
        {
            connection.Closed += _ => watchers.Remove(connection);
        }

        watchers[connection] = ports;
        request.Reply(
            off ? "The monitor is off" : $"Monitoring {string.Join(", ", ports.Select(port => port.Name))} until monitor off");
    }

    private async Task CaptureAsync(Request request)
    {
        var kiB = UsualKiB;
        switch (request.Text.ToLowerInvariant().Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            case []:
                break;
            case ["off"]:
                await capture.StopAsync();
                break;
            case ["on", var size] when !UserText.TryNumber(size, out kiB) || kiB is < LeastKiB or > MostKiB:
                throw request.Misuse($"The size is from {LeastKiB} to {MostKiB} KiB");
            case ["on"] or ["on", _]:
                await capture.StartAsync(kiB * 1024L);
                break;
            default:
                throw request.Misuse();
        }

        var state = capture.MostBytes is { } limit ? $"on, up to {limit / 1024} KiB" : "off";
        request.Reply(
            $"The capture is {state}; {Plural.Of(capture.Frames, "frame has", "frames have")} gone to {capture.FilePath}");
    }
}
