using DxNode.Engine.Commands;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Bands;

internal sealed class BandCommands(BandPlan plan, NodeSettings settings, IWorker background)
{
    public IEnumerable<Command> Declare() =>
    [
        new("show/bands [<band or group> ...]\nshow/bands file", "Lists the bands in kHz, and the groups of bands.", Show)
        {
            ShortForms = ["sh/b", "sh/ba", "sh/ban", "sh/band"],
            Help = """
                Name a band to see its sub-bands. Other usual names work too, here and in
                filters: 2200m, 630m, 1.25m. file prints the table in the form that
                load/bands reads.
                """,
        },
        new("load/bands", "Reads the band table again.", LoadAsync)
        {
            Privilege = 9,
            Help = """
                It reads the file "bands" in the data directory, or with none the built-in
                table. show/bands file prints one to start from. A faulty file changes
                nothing.
                """,
        },
    ];

    private static string Row(string name, IEnumerable<FrequencyRange> ranges) => $"{name,10}: {string.Join(", ", ranges)}";

    private void Show(Request request)
    {
        var table = plan.Table;
        if (request.Words.Count == 0)
        {
            request.Reply(
                ["Bands Available:-", .. table.Bands.Select(band => Row(band.Name, band.Ranges)), "Regions Available:-"]);
            request.Reply(table.Groups.Select(group => $"{group.Key,10}: " + (group.Value.Count == table.Bands.Count()
                ? "every band"
                : string.Join(' ', group.Value.Select(band => band.Name)))));
        }
        else if (request.Text.Equals("file", StringComparison.OrdinalIgnoreCase))
        {
            request.Reply(table.Source.Text.TrimEnd().Split('\n'));
        }
        else
        {
            var bands = request.Words.SelectMany(name => table.Named(name.ToLowerInvariant()) is { Count: > 0 } named
                ? named
                : throw new RefusalException($"There is no band or group '{UserText.Excerpt(name)}'"));
            request.Reply(bands.Distinct().SelectMany(band =>
                band.SubBands.Select(part => Row("/" + part.Key, part)).Prepend(Row(band.Name, band.Ranges))));
        }
    }

    private async Task LoadAsync(Request request)
    {
        plan.Table = await background.RunAsync(() => BandTable.Load(settings.DataDirectory));
        request.Reply(plan.Table.Summary);
    }
}
