using DxNode.Ax25.Frames;
using DxNode.Ax25.Tests.Simulation;

namespace DxNode.Appliance.Tests.Radio.Simulation;

/// <summary>Someone connected to GB7DUT, who notes when each line arrives.</summary>
internal sealed class SimulatedUser
{
    private readonly World world;
    private TimeSpan? askedAt;
    private Action? onPrompt;

    /// <param name="station">The user's own, which calls in version 2.0, or a NET/ROM node to call from.</param>
    public SimulatedUser(World world, Station station, string? call = null)
    {
        this.world = world;
        var node = Address.Parse("GB7DUT");
        if (station.NetRom?.Connect(node, Address.Parse(call!)) is { } circuit)
        {
            circuit.Attach(Stream = new LineStream(circuit, OnLine));
        }
        else
        {
            var link = station.Port.Connect(node, [], version22: false);
            link.Attach(Pid.Text, Stream = new LineStream(link, OnLine));
        }
    }

    public SimulatedUser(World world, PlainTnc tnc)
    {
        this.world = world;
        tnc.Connect(Stream = new LineStream(tnc, OnLine));
    }

    public LineStream Stream { get; }

    public List<(TimeSpan Time, string Text)> Lines { get; } = [];

    public List<(TimeSpan Time, string Text)> Spots =>
        Lines.FindAll(line => line.Text.StartsWith("DX de", StringComparison.Ordinal));

    /// <summary>What each notice of skipped spots has said.</summary>
    public List<int> Skipped =>
        [.. Lines.Where(line => line.Text.Contains(" skipped: ")).Select(line => int.Parse(line.Text.Split(' ')[0]))];

    /// <summary>The seconds that each question took to be answered.</summary>
    public List<double> ReplyTimes { get; } = [];

    public bool AwaitsReply => askedAt is not null;

    public bool IsGreeted => Lines.Exists(line => line.Text.EndsWith('>'));

    /// <summary>Types a command with a short answer, unless the last one is still open.</summary>
    public void Ask()
    {
        if (askedAt is null)
        {
            askedAt = world.Now;
            Stream.Send("echo answer");
        }
    }

    /// <summary>Types a command, and tells when the prompt that follows its answer has come.</summary>
    public void Type(string command, Action answered)
    {
        onPrompt = answered;
        Stream.Send(command);
    }

    private void OnLine(string line)
    {
        Lines.Add((world.Now, line));
        if (line.EndsWith(" >", StringComparison.Ordinal))
        {
            (var answered, onPrompt) = (onPrompt, null);
            answered?.Invoke();
        }

        if (line == "answer" && askedAt is { } asked)
        {
            ReplyTimes.Add((world.Now - asked).TotalSeconds);
            askedAt = null;
        }
    }
}
