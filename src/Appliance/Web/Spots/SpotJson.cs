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
    /// <param name="need">Why the reader needs the station, if they do.</param>
    public void Write(Utf8JsonWriter json, Spot spot, string? need)
    {
        json.WriteTime("time", spot.Time);
        json.WriteNumber("frequency", spot.Frequency.Hertz / 1000.0);
        json.WriteString("band", node.Finder.Bands.BandOf(spot.Frequency)?.Name);
        json.WriteString("mode", NameOf(spot.Mode));
        Write(json, "dx", spot.Dx);
        Write(json, "spotter", spot.Spotter);
        json.WriteString("comment", spot.Comment);
        json.WriteString("origin", spot.Origin);
        if (need is not null)
        {
            json.WriteString("need", need);
        }
    }

    /// <summary>A station of the band map as an array, since there are thousands. It is a third the size of a spot.</summary>
    public void WriteBrief(Utf8JsonWriter json, Spot spot, string? need)
    {
        var area = node.Atlas.Prefixes.Locate(spot.Dx.Call);
        json.WriteStartArray();
        json.WriteStringValue($"{spot.Time:s}Z");
        json.WriteNumberValue(spot.Frequency.Hertz / 1000.0);
        json.WriteStringValue(node.Finder.Bands.BandOf(spot.Frequency)?.Name);
        json.WriteStringValue(NameOf(spot.Mode));
        json.WriteStringValue(spot.Dx.Call);
        json.WriteStringValue(area.Country != Area.Unknown.Country ? area.PlainName : null);
        json.WriteStringValue(spot.Spotter.Call);
        json.WriteStringValue(spot.Comment);
        json.WriteStringValue(need);
        json.WriteEndArray();
    }

    private static string? NameOf(Modes mode) => mode switch
    {
        Modes.None => null,
        Modes.OtherData => "data",
        _ => mode.ToString().ToLowerInvariant(),
    };

    private void Write(Utf8JsonWriter json, string party, Station station)
    {
        var area = node.Atlas.Prefixes.Locate(station.Call);
        var isKnown = area.Country != Area.Unknown.Country;
        json.WriteString(party, station.Call);
        json.WriteString($"{party}_country", isKnown ? area.PlainName : null);
        json.WriteOptional($"{party}_cq", isKnown ? station.Whereabouts.CqZone : null);
        json.WriteOptional($"{party}_itu", isKnown ? station.Whereabouts.ItuZone : null);
    }
}
