using System.Text;
using DxNode.Engine.Connections;
using DxNode.Engine.Packing;
using DxNode.Engine.Text;

namespace DxNode.Engine.Network.Protocol;

/// <summary>Between a link's items and the records of the packed format.</summary>
internal static class PackedSentences
{
    /// <summary>A spot goes as such, without its spotter's address. Everything else goes as its line.</summary>
    public static PackedRecord RecordOf(OutboxItem item) =>
        item.Spot is { } spot
        && new PackedSpot(spot.Frequency.Hertz, spot.Dx.Call, spot.Spotter.Call, spot.Comment, spot.Time)
        {
            Origin = spot.Origin,
            Hops = Sentence.Parse(item.Text)?.Hops,
        } is { Fits: true } packed
            ? packed
            : new PackedLine(item.Text);

    /// <summary>The PC11 that a spot stands for. Its comment is UTF-8 and its frequency exact: only this node reads it.</summary>
    public static byte[] LineOf(PackedSpot spot)
    {
        var hops = spot.Hops is { } count ? $"^H{count}" : "";
        var comment = UserText.Clean(spot.Comment).Replace('^', '~');
        return Encoding.UTF8.GetBytes(
            $"PC11^{spot.Hertz / 1000m:0.0##}^{spot.Dx}^{ClusterTime.Date(spot.Time)}^{ClusterTime.Time(spot.Time)}"
            + $"^{(comment.Length > 0 ? comment : " ")}^{spot.Spotter}^{spot.Origin}{hops}^~");
    }
}
