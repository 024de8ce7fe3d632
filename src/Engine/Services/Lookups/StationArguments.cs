using DxNode.Engine.Commands;
using DxNode.Engine.Text;

namespace DxNode.Engine.Lookups;

internal static class StationArguments
{
    private const int MostCalls = 5;

    /// <summary>The arguments as calls to look up, which may be portable or special. An SSID is dropped.</summary>
    public static List<string> Stations(this Request request)
    {
        var words = UserText.Words(request.RequiredText().ToUpperInvariant());
        return words.Length > MostCalls ? throw new RefusalException($"The limit is {MostCalls} at a time") :
        [
            .. words.Select(word => Callsign.IsSpottable(word) && word.Any(char.IsAsciiDigit)
                ? Callsign.WithoutSsid(word)
                : throw new RefusalException($"'{UserText.Excerpt(word)}' is not a callsign")),
        ];
    }
}
