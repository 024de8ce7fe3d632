using System.Text;
using DxNode.Engine.Connections;
using DxNode.Engine.Network.Protocol;
using DxNode.Engine.Packing;
using DxNode.Engine.Scheduling;

namespace DxNode.Engine.Network.Links;

/// <summary>
/// The codec of a link that may be packed. Each direction is text up to one agreed line, and packed from the next byte on, so
/// the two ends need not change at the same moment. docs/packed-format.md defines both parts.
/// </summary>
/// <param name="hearTime">Gets what the partner's clock says.</param>
/// <param name="damaged">Called when what comes in can no longer be read.</param>
internal sealed class PackedCodec(Connection connection, EventLoop loop, Action<DateTime> hearTime, Action damaged) : IStreamCodec
{
    // Room for one more record of the usual size and for the batch's check.
    private const int Margin = 24;

    // About how much longer a spot's sentence is than its record.
    private const int Saving = 12;

    private static readonly byte[] Switch = Encoding.ASCII.GetBytes($"{SwitchSentence}\r");
    private static readonly TimeSpan TimeInterval = TimeSpan.FromMinutes(5);

    // A frame's header and its acknowledgement cost as much as five spots, so spots gather for up to ten seconds.
    private readonly TimeSpan gatheringTime =
        TimeSpan.FromSeconds(connection.Peer.Path.Baud is { } baud ? Math.Min(10, 12_000.0 / baud) : 0);

    private readonly TextCodec text = new(connection);
    private readonly LoopTimer gathering = loop.CreateTimer(connection.WakeTransport);
    private LinkPacker? packer;
    private LinkUnpacker? unpacker;
    private int switchMatched;
    private TimeSpan timeDueAt;

    /// <summary>The last line of text in each direction.</summary>
    public static Sentence SwitchSentence => Sentence.Direct(Sentence.OwnExtension, "PACK", Tables.Version);

    public bool IsGathering => gathering.IsRunning;

    /// <summary>Whether a whole batch has come in sound, which shows that the path carries any byte.</summary>
    public bool HasUnpacked { get; private set; }

    /// <summary>What has been sent packed, and how long its lines would have been.</summary>
    public (long Packed, long Text) BytesSent { get; private set; }

    public EncodedItems? Encode(Lane last, SpotRoom room)
    {
        if (packer is not null)
        {
            return Pack(packer, last, room);
        }

        var line = text.Encode(last, room);
        if (line is not null && line.Bytes.AsSpan().SequenceEqual(Switch))
        {
            (packer, connection.Outbox.KeepsEverySpot) = (new LinkPacker(), true);
        }

        return line;
    }

    public void Decode(ReadOnlySpan<byte> bytes)
    {
        if (unpacker is null)
        {
            var length = LengthOfText(bytes);
            text.Decode(bytes[..length]);
            bytes = bytes[length..];
        }

        if (unpacker is { IsDamaged: false })
        {
            unpacker.Feed(bytes).ForEach(Take);
            (unpacker.IsDamaged ? damaged : null)?.Invoke();
        }
    }

    // The match starts afresh at each line, and -1 means that this line is another.
    private int LengthOfText(ReadOnlySpan<byte> bytes)
    {
        for (var at = 0; at < bytes.Length; at++)
        {
            switchMatched = switchMatched >= 0 && bytes[at] == Switch[switchMatched] ? switchMatched + 1
                : bytes[at] is (byte)'\r' or (byte)'\n' ? 0
                : -1;
            if (switchMatched == Switch.Length)
            {
                unpacker = new LinkUnpacker();
                return at + 1;
            }
        }

        return bytes.Length;
    }

    private void Take(PackedRecord record)
    {
        HasUnpacked = true;
        if (record is PackedTime time)
        {
            hearTime(time.Utc);
        }
        else
        {
            text.Decode([.. record is PackedSpot spot ? PackedSentences.LineOf(spot) : ((PackedLine)record).Bytes, (byte)'\r']);
        }
    }

    // A batch can be read only when all of it is there, so it keeps within the turn.
    private EncodedItems? Pack(LinkPacker batch, Lane last, SpotRoom room)
    {
        var (outbox, items) = (connection.Outbox, new List<OutboxItem>());
        SpotRoom Left() => new((room.Bytes - batch.Length - Margin) * Saving, room.IsUnused && items.Count == 0);
        while ((last < Lane.Spot || Left() is { Bytes: > 0 } or { IsUnused: true }) && outbox.TryTake(last, Left(), out var item))
        {
            if (items.Count == 0 && loop.Now >= timeDueAt && !loop.Clock.IsInDoubt)
            {
                batch.Add(new PackedTime(loop.UtcNow));
                timeDueAt = loop.Now + TimeInterval;
            }

            if (PackedSentences.RecordOf(item) is { Fits: true } record)
            {
                batch.Add(record);
                items.Add(item);
            }
            else
            {
                outbox.Dropped?.Invoke(item);
            }
        }

        if (batch.Flush() is not { Length: > 0 } bytes)
        {
            return null;
        }

        // With spots left over there is no need to wait for more.
        if (outbox.Holds(Lane.Spot) && last == Lane.Spot)
        {
            gathering.Stop();
        }
        else if (items.Exists(item => item.Spot is not null))
        {
            gathering.Start(gatheringTime);
        }

        BytesSent = (BytesSent.Packed + bytes.Length, BytesSent.Text + items.Sum(item => item.Text.Length + 1));
        return new EncodedItems(items.Select(item => item.Lane).DefaultIfEmpty(last).Min(), bytes, items);
    }
}
