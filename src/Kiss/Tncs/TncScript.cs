using System.Text;
using DxNode.Kiss.Codec;
using DxNode.Kiss.Lines;

namespace DxNode.Kiss.Tncs;

/// <summary>Bytes for a TNC's command mode, and the time that it needs to act on them.</summary>
public sealed record TncStep(ReadOnlyMemory<byte> Bytes, TimeSpan Pause)
{
    /// <summary>The frame that makes a TNC leave KISS.</summary>
    public static TncStep LeaveKiss { get; } =
        new(KissEncoder.Encode(new KissFrame(15, KissCommand.Return, default)), TimeSpan.FromSeconds(0.5));

    /// <summary>A command line, ended by CR.</summary>
    public static TncStep Line(string text, double pauseSeconds = 0.5) =>
        new(Encoding.Latin1.GetBytes(text + "\r"), TimeSpan.FromSeconds(pauseSeconds));
}

/// <summary>What puts a TNC into KISS each time its line opens, and what takes it out when the program stops.</summary>
public sealed record TncScript(IReadOnlyList<TncStep> Start, IReadOnlyList<TncStep> Exit)
{
    /// <summary>For a TNC that is always in KISS.</summary>
    public static TncScript None { get; } = new([], []);

    /// <summary>
    /// Scripts for common TNCs by name. Each begins by clearing whatever the command mode has half read. To a TNC that is in
    /// KISS already, that first byte makes the rest a frame with an unknown command.
    /// </summary>
    public static IReadOnlyDictionary<string, TncScript> Presets { get; } = new Dictionary<string, TncScript>
    {
        ["kiss"] = None,
        ["direwolf"] = None,
        ["ninotnc"] = None,
        ["mobilinkd"] = None,
        ["tnc-pi"] = None,
        ["tnc2"] = new([TncStep.Line(""), TncStep.Line("KISS ON"), TncStep.Line("RESTART", 2)], [TncStep.LeaveKiss]),

        // This firmware transmits any line that does not start with ESC, so it is cleared with Ctrl-X and not with a CR.
        ["wa8ded"] = new([TncStep.Line("\u0018\e@K", 1)], [TncStep.LeaveKiss]),
        ["kantronics"] = new([TncStep.Line(""), TncStep.Line("INTFACE KISS"), TncStep.Line("RESET", 2)], [TncStep.LeaveKiss]),
        ["kenwood"] = Kenwood(1200),
        ["kenwood-9600"] = Kenwood(9600),
        ["kenwood-d75"] = KenwoodD75(speedCode: 0),
        ["kenwood-d75-9600"] = KenwoodD75(speedCode: 5),
    };

    internal static async Task RunAsync(IEnumerable<TncStep> steps, ILine line, TimeProvider time, CancellationToken cancellation)
    {
        foreach (var step in steps)
        {
            await line.WriteAsync(step.Bytes, cancellation).ConfigureAwait(false);
            await Task.Delay(step.Pause, time, cancellation).ConfigureAwait(false);
        }
    }

    // TM-D710 and TH-D72: TN 2,0 starts the built-in TNC on band A.
    private static TncScript Kenwood(int airBaud) => new(
        [
            TncStep.Line(""), TncStep.Line("TN 2,0", 3), TncStep.Line($"HBAUD {airBaud}", 1), TncStep.Line("KISS ON", 1),
            TncStep.Line("RESTART", 1),
        ],
        [TncStep.LeaveKiss]);

    // TH-D74 and TH-D75 have no command mode: TN 2,0 is KISS on band A, and command 6 sets the speed (Operating Tips, 2.7).
    private static TncScript KenwoodD75(byte speedCode) => new(
        [
            TncStep.Line(""), TncStep.Line("TN 2,0", 3),
            new(KissEncoder.Encode(new KissFrame(0, KissCommand.SetHardware, new[] { speedCode })), TimeSpan.FromSeconds(0.5)),
        ],
        [TncStep.LeaveKiss]);
}
