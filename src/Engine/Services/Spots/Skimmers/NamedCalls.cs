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

    public NamedCalls(Condition condition) => Collect(condition, isWanted: true);

    public bool HasDx(string call) => Has(dx, call);

    public bool HasSkimmer(string owner) => Has(skimmers, owner);

    private static bool Has(HashSet<string> names, string call) =>
        names.Count > 0 && (names.Contains(call) || names.Contains(Callsign.Home(call)));

    private void Collect(Condition condition, bool isWanted)
    {
        switch (condition)
        {
            case AllOf all:
                Array.ForEach(all.Parts, part => Collect(part, isWanted));
                break;
            case AnyOf any:
                Array.ForEach(any.Parts, part => Collect(part, isWanted));
                break;
            case Negation not:
                Collect(not.Inner, !isWanted);
                break;
            case TextTest { Party: Party.Call } test when isWanted:
                dx.UnionWith(test.Leads);
                break;
            case TextTest { Party: Party.By } test when isWanted:
                skimmers.UnionWith(test.Leads.Select(lead => lead.Split('-')[0]));
                break;
        }
    }
}
