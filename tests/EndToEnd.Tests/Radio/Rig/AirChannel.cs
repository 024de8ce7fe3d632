using System.Diagnostics;

namespace DxNode.EndToEnd.Tests.Radio.Rig;

/// <summary>
/// A half-duplex 1200 baud channel in real time. One Direwolf is the node's TNC, a second is a user with its own AX.25 stack,
/// and a third may be the digipeater N0DIG. Each hears whoever transmits alone; overlapping transmissions are lost.
/// </summary>
internal sealed class AirChannel : IDisposable
{
    private const int SampleRate = 24_000;
    private const int TicksPerSecond = 100;

    private readonly List<Direwolf> stations = [];
    private readonly Thread relay;
    private volatile bool stopping;

    private AirChannel() => relay = new Thread(Relay) { IsBackground = true };

    public Direwolf Tnc => stations[0];

    public Direwolf User => stations[1];

    /// <param name="settings">Further lines for every station's configuration.</param>
    public static async Task<AirChannel> StartAsync(bool version22, bool digipeater = false, params string[] settings)
    {
        var air = new AirChannel();
        string[] common = ["MODEM 1200", $"MAXV22 {(version22 ? 10 : 0)}", .. settings];
        try
        {
            // Every Direwolf draws the same random slots, so stations of equal persistence would collide in step.
            air.stations.Add(new Direwolf(SampleRate, ["MYCALL N0TNC", .. common], pty: true));
            air.stations.Add(new Direwolf(SampleRate, ["MYCALL N0USR", "PERSIST 127", .. common], pty: false));
            if (digipeater)
            {
                air.stations.Add(new Direwolf(SampleRate, ["MYCALL N0DIG", "CDIGIPEAT 0 0", .. common], pty: false));
            }

            await Task.WhenAll(air.stations.Select(station => station.WaitUntilReadyAsync()));
            air.relay.Start();
            return air;
        }
        catch
        {
            air.Dispose();
            throw;
        }
    }

    public void Dispose()
    {
        stopping = true;
        if (relay.IsAlive)
        {
            relay.Join();
        }

        stations.ForEach(station => station.Dispose());
    }

    private void Relay()
    {
        var silence = new byte[2 * SampleRate / TicksPerSecond];
        var audio = stations.ToDictionary(station => station, _ => new byte[silence.Length]);
        var clock = Stopwatch.StartNew();
        for (var tick = 0L; !stopping; tick++)
        {
            Thread.Sleep((int)Math.Max(0, tick * 1000 / TicksPerSecond - clock.ElapsedMilliseconds));
            var keyed = stations.FindAll(station => station.TakeAudio(audio[station]));
            try
            {
                stations.ForEach(station => station.Hear(keyed is [var lone] && lone != station ? audio[lone] : silence));
            }
            catch (IOException)
            {
                // A Direwolf has died, and the test will say what it waited for.
                return;
            }
        }
    }
}
