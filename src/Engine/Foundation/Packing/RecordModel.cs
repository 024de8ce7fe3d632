namespace DxNode.Engine.Packing;

/// <summary>
/// All that the two ends learn from the records that pass between them. A link keeps one for each direction while it lasts, and a
/// broadcast starts a new one with each frame.
/// </summary>
internal sealed class RecordModel
{
    private const long MostSeconds = (PackedRecord.LastMinute + 1) * 60 - 1;

    private static readonly PackedSpot Unread = new(0, "", "", "", DateTime.UnixEpoch);

    private readonly Tallies tallies = new();
    private readonly SpotModel spots;
    private readonly bool isLink;
    private Kind previous;
    private long minute;

    public RecordModel(bool isLink) => (this.isLink, spots) = (isLink, new SpotModel(tallies));

    private enum Kind
    {
        End,
        Spot,
        Time,
        Line,
    }

    private TextModel Lines => field ??= new TextModel(Tables.Frozen.Lines, tallies["byte:line"]);

    public void Write(RangeWriter writer, PackedRecord record) =>
        Code(writer, record.Fits ? record : throw new ArgumentException("It is past the format's limits.", nameof(record)));

    public byte[] Finish(RangeWriter writer)
    {
        Code(writer, null);
        return writer.Finish();
    }

    /// <returns>Null if no writer makes such a body. The model is then of no more use.</returns>
    public List<PackedRecord>? Read(ReadOnlyMemory<byte> body)
    {
        var reader = new RangeReader(body);
        List<PackedRecord> records = [];
        try
        {
            while (Code(reader, null) is { } record)
            {
                records.Add(record);
            }

            return records;
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }

    private static long Seconds(DateTime time) => (time - DateTime.UnixEpoch).Ticks / TimeSpan.TicksPerSecond;

    private static DateTime TimeAt(long seconds) => DateTime.UnixEpoch.AddTicks(seconds * TimeSpan.TicksPerSecond);

    private PackedRecord? Code(Coder coder, PackedRecord? record)
    {
        var kind = record switch { PackedSpot => Kind.Spot, PackedTime => Kind.Time, PackedLine => Kind.Line, _ => Kind.End };
        previous = (Kind)coder.Pick(tallies[$"record:{(int)previous}"], (int)kind, among: isLink ? 4 : 3);
        return previous switch
        {
            Kind.Spot => CodeSpot(coder, record as PackedSpot ?? Unread),
            Kind.Time => CodeTime(coder, (record as PackedTime)?.Utc ?? DateTime.UnixEpoch),
            Kind.Line => new PackedLine(Lines.CodeLine(coder, (record as PackedLine)?.Bytes ?? [])),
            _ => null,
        };
    }

    private PackedSpot CodeSpot(Coder coder, PackedSpot spot)
    {
        var step = coder.Signed(tallies["minute"], 2 * PackedRecord.LastMinute, Seconds(spot.Time) / 60 - minute);
        minute = Coder.Checked(minute + step, PackedRecord.LastMinute);
        return spots.Code(coder, spot with { Time = TimeAt(minute * 60) }, isRouted: isLink);
    }

    private PackedTime CodeTime(Coder coder, DateTime time)
    {
        var step = coder.Signed(tallies["second"], 2 * MostSeconds, Seconds(time) - minute * 60);
        var seconds = Coder.Checked(minute * 60 + step, MostSeconds);
        minute = seconds / 60;
        return new PackedTime(TimeAt(seconds));
    }
}
