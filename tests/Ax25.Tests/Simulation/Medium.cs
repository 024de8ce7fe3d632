using DxNode.Ax25.Channel;

namespace DxNode.Ax25.Tests.Simulation;

/// <summary>
/// A channel and the TNCs on it. They wait for a free slot, key up and send what they hold; overlapping transmissions are lost.
/// On top of that each receiver loses, doubles and delays frames by chance, though like a radio it never reorders them.
/// </summary>
internal sealed class Medium(World world, ChannelTiming timing)
{
    private static readonly TimeSpan CarrierDetectTime = TimeSpan.FromMilliseconds(30);

    private readonly List<Radio> radios = [];

    public ChannelTiming Timing => timing;

    public double Loss { get; set; }

    /// <summary>The chance that a bit is wrong at a receiver, which loses a long frame more often than a short one.</summary>
    public double BitErrorRate { get; set; }

    /// <summary>If set, the others hear only this radio, and so cannot keep out of each other's way.</summary>
    public Radio? Hilltop { get; set; }

    public double Duplication { get; set; }

    public TimeSpan MaxDelay { get; set; }

    /// <summary>Loses the frames that it is true for.</summary>
    public Func<byte[], bool> Drop { get; set; } = _ => false;

    /// <summary>Every frame that was sent, and when it ended.</summary>
    public List<(TimeSpan Time, byte[] Bytes)> Log { get; } = [];

    /// <summary>The time for which any transmitter has been on.</summary>
    public TimeSpan BusyTime { get; private set; }

    public TimeSpan LongestTransmission { get; private set; }

    public Radio Add(Action<byte[]> receive, Action<ushort> report)
    {
        radios.Add(new Radio(receive, report));
        return radios[^1];
    }

    public void Remove(Radio radio) => radios.Remove(radio);

    public void Send(Radio radio, byte[] frame, ushort? tag)
    {
        radio.Queue.Enqueue((frame, tag));
        if (!radio.Active)
        {
            radio.Active = true;
            WaitForSlot(radio);
        }
    }

    private bool Hears(Radio listener, Radio sender) =>
        Hilltop is null || listener == Hilltop || sender == Hilltop || listener == sender;

    private void WaitForSlot(Radio radio) => world.After(timing.SlotTime, () =>
    {
        var busy = radios.Exists(other => Hears(radio, other) && other.KeyedAt + CarrierDetectTime <= world.Now);
        if (!timing.FullDuplex && (busy || world.Random.Next(256) > timing.Persistence))
        {
            WaitForSlot(radio);
            return;
        }

        radio.KeyedAt = world.Now;
        world.After(timing.TxDelay, () => SendNext(radio));
    });

    private void SendNext(Radio radio)
    {
        if (!radio.Queue.TryDequeue(out var item))
        {
            world.After(timing.TxTail, () => KeyDown(radio));
            return;
        }

        var start = world.Now;
        world.After(timing.FrameTime(item.Frame.Length), () =>
        {
            Log.Add((world.Now, item.Frame));
            var others = radios.FindAll(other => other != radio);
            var overlapping =
                others.FindAll(other => !timing.FullDuplex && (other.KeyedAt is not null || other.QuietSince > start));
            var reached = others.FindAll(other => Hears(other, radio) && !overlapping.Exists(rival => Hears(other, rival)));
            if ((overlapping.Count == 0 || reached.Count > 0) && !Drop(item.Frame))
            {
                reached.ForEach(other => Deliver(other, item.Frame));
            }

            if (item.Tag is { } tag)
            {
                radio.Report(tag);
            }

            SendNext(radio);
        });
    }

    private void KeyDown(Radio radio)
    {
        radio.OnAir += world.Now - radio.KeyedAt!.Value;
        LongestTransmission = new[] { LongestTransmission, world.Now - radio.KeyedAt.Value }.Max();
        BusyTime += world.Now - radios.Select(other => other.QuietSince).Append(radio.KeyedAt.Value).Max();
        (radio.KeyedAt, radio.QuietSince, radio.Active) = (null, world.Now, radio.Queue.Count > 0);
        if (radio.Active)
        {
            WaitForSlot(radio);
        }
    }

    private void Deliver(Radio radio, byte[] frame)
    {
        // The bits of the frame, its CRC and one flag.
        if (BitErrorRate > 0 && world.Random.NextDouble() > Math.Pow(1 - BitErrorRate, (frame.Length + 3) * 8))
        {
            return;
        }

        var copies = world.Random.NextDouble() < Loss ? 0 : world.Random.NextDouble() < Duplication ? 2 : 1;
        for (var i = 0; i < copies; i++)
        {
            var time = world.Now + TimeSpan.FromMilliseconds(2) + MaxDelay * world.Random.NextDouble();
            radio.LastDelivery = time > radio.LastDelivery ? time : radio.LastDelivery;
            world.After(radio.LastDelivery - world.Now, () => radio.Receive(frame));
        }
    }

    internal sealed class Radio(Action<byte[]> receive, Action<ushort> report)
    {
        public Action<byte[]> Receive => receive;

        public Action<ushort> Report => report;

        public Queue<(byte[] Frame, ushort? Tag)> Queue { get; } = new();

        public bool Active { get; set; }

        public TimeSpan? KeyedAt { get; set; }

        public TimeSpan OnAir { get; set; }

        public TimeSpan QuietSince { get; set; }

        public TimeSpan LastDelivery { get; set; }
    }
}
