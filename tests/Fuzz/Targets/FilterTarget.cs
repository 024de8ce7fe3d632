using DxNode.Engine;
using DxNode.Engine.Bands;
using DxNode.Engine.Filters;
using DxNode.Engine.Geography;
using DxNode.Engine.Text;

namespace DxNode.Fuzz.Targets;

/// <summary>An expression for each kind of filter. One that parses is tried on an item, and as a search of the history.</summary>
internal sealed class FilterTarget : ClusterTarget
{
    public override IEnumerable<byte[]> Seeds => Written("filters");

    protected override void Run(Cluster cluster, char way, byte[] bytes)
    {
        var (atlas, expression) = (cluster.Node.Cluster.Atlas, UserText.Clean(UserText.Decode(bytes)).Trim());
        var language = new FilterLanguage(new BandPlan(BandTable.BuiltIn), atlas, new Limits());
        var kind = FilterKind.All[way % FilterKind.All.Count];
        Condition condition;
        try
        {
            condition = language.Parse(expression, kind);
        }
        catch (RefusalException)
        {
            return;
        }

        var item = new Item(expression, atlas.Place("K1ABC").Whereabouts);
        Assert.AreNotEqual(condition.Matches(item), new Negation(condition).Matches(item));
        cluster.Bystander.Run($"accept/{kind.Name} {expression}\r\nshow/filter\r\nshow/dx {expression}\r\nclear/{kind.Name} all");
        cluster.Finish();
    }

    private sealed record Item(string Text, Whereabouts Whereabouts) : IFilterable
    {
        public Frequency Frequency => new(14_025_000);

        public string CallOf(Party party) => "K1ABC";

        public Whereabouts WhereaboutsOf(Party party) => Whereabouts;
    }
}
