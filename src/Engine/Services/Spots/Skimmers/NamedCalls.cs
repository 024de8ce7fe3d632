using DxNode.Engine.Filters;
using DxNode.Engine.Text;

namespace DxNode.Engine.Spots.Skimmers;

/// <summary>
/// The stations and skimmers that a filter or a search asks for by their whole call. A prefix names none, so
/// <c>call K</c> does not bring every miscopy that one skimmer has made.
/// </summary>
internal sealed class NamedCalls
{
    private readonly HashSet<string> dx = [];
    private readonly HashSet<string> skimmers = [];

    public NamedCalls(Condition condition)
    {
        foreach (var test in condition.Wanted().OfType<TextTest>())
        {
            dx.UnionWith(test.Party == Party.Call ? test.Leads : []);
            skimmers.UnionWith(test.Party == Party.By ? test.Leads.Select(lead => lead.Split('-')[0]) : []);
        }
    }

    public bool HasDx(string call) => Has(dx, call);

    public bool HasSkimmer(string owner) => Has(skimmers, owner);

    private static bool Has(HashSet<string> names, string call) =>
        names.Count > 0 && (names.Contains(call) || names.Contains(Callsign.Home(call)));
}
