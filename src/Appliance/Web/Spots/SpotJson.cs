using System.Text.Json;
using DxNode.Appliance.Web.Http;
using DxNode.Engine;
using DxNode.Engine.Bands;
using DxNode.Engine.Geography;
using DxNode.Engine.Spots;

namespace DxNode.Appliance.Web.Spots;

/// <summary>A spot as the API and the event stream give it.</summary>
internal sealed class SpotJson(ClusterNode node)
{
    public void Write(Utf8JsonWriter json, Spot spot)
    {
        json.WriteTime("time", spot.Time);
        json.WriteNumber("frequency", spot.Frequency.Hertz / 1000.0);
        json.WriteString("band", node.Finder.Bands.BandOf(spot.Frequency)?.Name);
        json.WriteString("mode", spot.Mode switch
        {
            Modes.None => null,
            Modes.OtherData => "data",
            var mode => mode.ToString().ToLowerInvariant(),
        });
        Write(json, "dx", spot.Dx);
        Write(json, "spotter", spot.Spotter);
        json.WriteString("comment", spot.Comment);
        json.WriteString("origin", spot.Origin);
    }

    // Clusters write "Czech-Republic-OK".
    private static string CountryName(Area area) =>
        (area.Name.EndsWith($"-{area.Prefix}", StringComparison.Ordinal) ? area.Name[..^(area.Prefix.Length + 1)] : area.Name)
        .Replace('-', ' ');

    private void Write(Utf8JsonWriter json, string party, Station station)
    {
        var area = node.Atlas.Prefixes.Locate(station.Call);
        var isKnown = area.Country != Area.Unknown.Country;
        json.WriteString(party, station.Call);
        json.WriteString($"{party}_country", isKnown ? CountryName(area) : null);
        json.WriteOptional($"{party}_cq", isKnown ? station.Whereabouts.CqZone : null);
        json.WriteOptional($"{party}_itu", isKnown ? station.Whereabouts.ItuZone : null);
    }
}
