using DxNode.Engine.Commands;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Geography;

internal sealed class GeographyCommands(Atlas atlas, NodeSettings settings, IWorker background)
{
    public IEnumerable<Command> Declare() =>
    [
        new("show/prefix <prefix, call or locator> ...", "Shows a prefix's country number, zones and position.", ShowPrefix)
        {
            ShortForms = ["sh/p"],
            Help = "CC is the country number for filters, IZ the ITU zone and CZ the CQ zone.",
        },
        new("load/prefixes", "Reads the country file again.", LoadPrefixesAsync)
        {
            Privilege = 9,
            Help = """
                Put a cty.dat, cty.csv or wpxloc.raw in the data directory first. The one
                changed last is used, now and at each start; with none, the built-in one.
                A faulty file changes nothing. get/prefixes downloads one.
                """,
        },
        new("show/usdb <call> ...", "Shows the city and state of a US call.", ShowUsCallsAsync),
        new("set/usdb <call> <state> <city>", "Adds a US call to the table behind state filters.", SetUsCallAsync)
        {
            Privilege = 9,
        },
        new("delete/usdb <call> ...", "Removes calls from the US call table.", DeleteUsCallsAsync) { Privilege = 9 },
    ];

    private void ShowPrefix(Request request)
    {
        var prefixes = UserText.Words(request.RequiredText().ToUpperInvariant());
        const int most = 20;
        foreach (var prefix in prefixes.Length <= most ? prefixes : throw new RefusalException($"The limit is {most} at a time"))
        {
            var lines = atlas.Prefixes.AreasOf(prefix).Select(area =>
                $"{prefix} CC: {area.Country} IZ: {area.ItuZone} CZ: {area.CqZone} LL: {area.Position} "
                + $"{area.Position.Locator[..4]} ({area.Prefix}, {area.Name})");

            // JN58 is a locator in Germany, and a call in Japan may start so too.
            if (Position.FromLocator(prefix) is { } centre)
            {
                var nearest = atlas.Prefixes.Countries.MinBy(area => centre.PathTo(area.Position).Kilometres)!;
                lines = lines.Append(
                    request.Sender.Word($"{prefix} as a locator is LL: {centre}; nearest country centre: {nearest.Name}"));
            }

            request.Reply(lines.DefaultIfEmpty(
                request.Sender.Word($"{UserText.Excerpt(prefix)} is no prefix or call that this node knows")));
        }
    }

    private async Task LoadPrefixesAsync(Request request)
    {
        atlas.Prefixes = await background.RunAsync(() => CountryFiles.Load(settings.DataDirectory));
        request.Reply(atlas.Prefixes.Summary);
    }

    private async Task ShowUsCallsAsync(Request request)
    {
        foreach (var call in request.Calls().Select(Callsign.WithoutSsid))
        {
            request.Reply(await atlas.UsCalls.AddressOfAsync(call) is { } address
                ? $"{call} -> {address}"
                : request.Sender.Word($"{call} is not in the US call table"));
        }
    }

    private async Task SetUsCallAsync(Request request)
    {
        if (request.Words.Count < 3)
        {
            throw request.Misuse();
        }

        var (call, state) = (Callsign.WithoutSsid(Request.Call(request.Words[0])), UsCallTable.ParseState(request.Words[1]));
        var city = string.Join(' ', request.Words.Skip(2));
        await atlas.UsCalls.SetAsync(call, state, city);
        request.Reply($"{call} -> {city}, {state}");
    }

    private async Task DeleteUsCallsAsync(Request request)
    {
        foreach (var call in request.Calls().Select(Callsign.WithoutSsid))
        {
            request.Reply(await atlas.UsCalls.RemoveAsync(call) ? $"{call} is removed" : $"{call} is not in the US call table");
        }
    }
}
