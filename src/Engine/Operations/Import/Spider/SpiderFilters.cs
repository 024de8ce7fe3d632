using DxNode.Engine.Commands;
using DxNode.Engine.Filters;
using DxNode.Engine.Import.Formats;
using DxNode.Engine.Import.Target;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Text;

namespace DxNode.Engine.Import.Spider;

/// <summary>Takes each filter's lines as they were typed, which DXSpider keeps beside the Perl that it made of them.</summary>
internal sealed class SpiderFilters(SourceFolder source, Destination to, FilterLanguage language, Func<string, bool> isNode)
{
    private readonly List<(string Holder, int Count)> patterns = to.Sql.List(
        row => (Callsign.WithoutSsid(row.GetString(0)), Patterns.In(row.GetString(1)).Count()),
        "SELECT owner, expression FROM filter_lines WHERE instr(expression, '{')");

    public void Import()
    {
        foreach (var kind in FilterKind.All)
        {
            var files = source.Files(kind == FilterKind.Announce ? "filter/ann" : $"filter/{kind.Name}");

            // DXSpider prefers the name in capitals, which sorts first.
            foreach (var path in files.Where(path => path.EndsWith(".pl", StringComparison.Ordinal))
                .DistinctBy(path => path.ToUpperInvariant()))
            {
                to.Report.Try(() => ImportFile(path, kind));
            }
        }
    }

    private static string? Describe(IEnumerable<FilterLine> lines) =>
        string.Join('\n', lines.OrderBy(line => (line.Slot, line.Accepts))) is [_, ..] text ? text : null;

    private static FilterKey KeyOf(string path, FilterKind kind)
    {
        var name = Path.GetFileNameWithoutExtension(path).ToLowerInvariant();
        var isInput = name.StartsWith("in_", StringComparison.Ordinal);
        name = isInput ? name[3..] : name;
        return name is FilterKey.UserDefault or FilterKey.NodeDefault ? new(name, kind, isInput)
            : Callsign.TryParse(name, out var call) ? new(call, kind, isInput)
            : throw new RefusalException($"{path}: its name is not a callsign");
    }

    private void ImportFile(string path, FilterKind kind)
    {
        var (key, file) = (KeyOf(path, kind), TextFile.Read(path));
        var filter = file.Lines().Any(line => line.Text.StartsWith("$in", StringComparison.Ordinal))
            ? throw new RefusalException(
                $"{path}: it is in the form from before version 1.46; set it again with accept and reject")
            : PerlData.Parse(file);
        var current = to.Sql.List(
            row => new FilterLine(row.GetInt32(0), row.GetBoolean(1), row.GetString(2)),
            "SELECT slot, accepts, expression FROM filter_lines WHERE owner = ?1 AND kind = ?2 AND input = ?3",
            key.Owner, kind.Name, key.Input);
        var lines = (
            from slot in Enumerable.Range(0, 10)
            from accepts in (bool[])[false, true]
            let typed = filter[$"filter{slot}"][accepts ? "accept" : "reject"]["user"].Text
            where typed is not null
            select new FilterLine(slot, accepts, UserText.Clean(typed).Trim())).ToList()
            .FindAll(line => current.Contains(line)
                || to.Report.Try(() => Check(key, line), $"{path}, {(line.Accepts ? "accept" : "reject")} {line.Slot}"));
        to.Merge($"the {kind.Name} {(key.Input ? "input " : "")}filter of {key.Owner}", Describe(current), Describe(lines), () =>
        {
            to.Sql.Execute(
                "DELETE FROM filter_lines WHERE owner = ?1 AND kind = ?2 AND input = ?3", key.Owner, kind.Name, key.Input);
            lines.ForEach(line => to.Sql.Execute(
                "INSERT INTO filter_lines VALUES (?1, ?2, ?3, ?4, ?5, ?6)",
                key.Owner, kind.Name, key.Input, line.Slot, line.Accepts, line.Expression));
        });
        if (filter["hops"].Number is >= 0 and <= 99 and var hops && !key.Input)
        {
            TakeHops(key, $"{(int)hops}");
        }
    }

    private void TakeHops(FilterKey key, string hops)
    {
        var setting = PartnerBook.HopsSetting(key.Kind);
        var current = to.Sql.List(
            row => row.GetString(0), "SELECT value FROM partner_settings WHERE call = ?1 AND setting = ?2", key.Owner, setting);
        to.Merge($"the {key.Kind.Name} hops of {key.Owner}", current.FirstOrDefault(), hops, () =>
            to.Sql.Execute("REPLACE INTO partner_settings VALUES (?1, ?2, ?3)", key.Owner, setting, hops));
    }

    private void Check(FilterKey key, FilterLine line)
    {
        try
        {
            // Only a sysop sets these, and a user must not learn addresses by a filter.
            var isSysops = key.Input || key.Owner == FilterKey.NodeDefault || isNode(key.Owner);
            language.Parse(line.Expression, Token.Split(line.Expression), key.Kind, privilege: isSysops ? Privileges.Console : 0);
        }
        catch (FilterException fault)
        {
            throw new RefusalException($"'{UserText.Excerpt(line.Expression, 80)}': {fault.Problem}");
        }

        var (holder, added, most) =
            (Callsign.WithoutSsid(key.Owner), Patterns.In(line.Expression).Count(), to.Settings.Limits.FilterPatterns);
        if (added > 0)
        {
            patterns.Add(patterns.Sum(used => used.Count) + added <= most
                && patterns.Where(used => used.Holder == holder).Sum(used => used.Count) + added <= Patterns.MostPerOwner
                ? (holder, added)
                : throw new RefusalException(
                    $"the limit is {Patterns.MostPerOwner} regular expressions for a call, and filter_patterns = {most} in all"));
        }
    }
}
