using System.Text;
using DxNode.Engine.Import.Formats;
using DxNode.Engine.Import.Target;
using DxNode.Engine.Lookups;
using DxNode.Engine.Text;

namespace DxNode.Engine.Import.Spider;

/// <summary>
/// <c>dxqsl.v1j</c>, which reaches further back than the spots. A record is the DX call and a list of manager, count, last time
/// and last spotter. It has counted the imported spots too, so of two counts the higher stands.
/// </summary>
internal sealed class SpiderQslManagers(SourceFolder source, Destination to)
{
    public void Import()
    {
        if (source.Find("local_data/dxqsl.v1j", "data/dxqsl.v1j") is { } path)
        {
            to.Report.Try(() =>
            {
                using var tree = new BerkeleyBTree(path);
                foreach (var (key, value) in tree.Records())
                {
                    var dx = Encoding.Latin1.GetString(key);
                    var record = new TextFile($"{path}, the record of {UserText.Excerpt(dx)}", Encoding.Latin1.GetString(value));
                    to.Report.Try(() => Take(dx, record));
                }
            });
        }

        QslManagers.Trim(to.Sql);
    }

    private void Take(string dx, TextFile record)
    {
        foreach (var route in PerlData.Parse(record).Items.ElementAtOrDefault(1)?.Items ?? [])
        {
            if (route.Items
                is [{ Text: { } name }, { Number: >= 1 and var times }, { Number: > 0 and var time }, { Text: { } by }]
                && Callsign.IsSpottable(dx) && QslManagers.Manager(name.ToUpperInvariant().Replace(" ", "")) is { } manager)
            {
                var spotter = Columns.Cut(UserText.Clean(by), 24);
                to.Report.Count(isNew: QslManagers.Raise(to.Sql, dx, manager, (int)Math.Min(times, 1e6), (long)time, spotter));
            }
            else
            {
                to.Report.LeaveOut($"{record.Name}: this is no call with its manager");
            }
        }
    }
}
