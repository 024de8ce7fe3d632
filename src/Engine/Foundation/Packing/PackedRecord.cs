using System.Buffers;
using System.Text;

namespace DxNode.Engine.Packing;

/// <summary>One thing that the packed format carries. docs/packed-format.md defines the format.</summary>
internal abstract record PackedRecord
{
    /// <summary>The last minute that the format can name, counted from 1970.</summary>
    public const long LastMinute = (1 << 30) - 1;

    /// <summary>Whether it is within the format's limits. Only such a record may be packed.</summary>
    public abstract bool Fits { get; }

    protected static bool IsInRange(DateTime time) =>
        time >= DateTime.UnixEpoch && time < DateTime.UnixEpoch.AddMinutes(LastMinute + 1);
}

/// <param name="Time">UTC. The seconds do not cross.</param>
internal sealed record PackedSpot(long Hertz, string Dx, string Spotter, string Comment, DateTime Time) : PackedRecord
{
    public const string CallLetters = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ/-#";
    public const int LongestCall = 32;
    public const int LongestComment = 2048;
    public const long MostHertz = (1L << 44) - 1;
    public const int MostHops = int.MaxValue;

    private static readonly SearchValues<char> Letters = SearchValues.Create(CallLetters);

    /// <summary>Crosses a link, but is not broadcast.</summary>
    public string Origin { get; init; } = "";

    /// <summary>The sentence's hop count, if it has one. Crosses a link, but is not broadcast.</summary>
    public int? Hops { get; init; }

    public override bool Fits =>
        Hertz is >= 0 and <= MostHertz && IsCall(Dx) && IsCall(Spotter) && IsCall(Origin) && Hops is not < 0
        && IsInRange(Time) && Encoding.UTF8.GetByteCount(Comment) <= LongestComment;

    private static bool IsCall(string call) => call.Length <= LongestCall && !call.AsSpan().ContainsAnyExcept(Letters);
}

/// <summary>Any other line of a link, without its line end. It may hold any bytes.</summary>
internal sealed record PackedLine(byte[] Bytes) : PackedRecord
{
    public const int Longest = 64 * 1024;

    public override bool Fits => Bytes.Length <= Longest;

    public bool Equals(PackedLine? other) => other is not null && Bytes.AsSpan().SequenceEqual(other.Bytes);

    public override int GetHashCode() => Bytes.Length;
}

/// <summary>
/// What the sender's clock said, to the second, when it packed this. Only a sender that trusts its clock says so.
/// </summary>
internal sealed record PackedTime(DateTime Utc) : PackedRecord
{
    public override bool Fits => IsInRange(Utc);
}
