using System.Text;
using DxNode.Appliance.Web.Http;
using DxNode.Engine;
using DxNode.Engine.Spots;
using DxNode.Engine.Text;

namespace DxNode.Appliance.Web.Spots;

/// <summary>Reads the expressions in a query, within the limits that a user's lines have.</summary>
internal sealed class Selections(SpotFinder finder, NodeSettings settings)
{
    public SpotSelection Filter(Visit visit) => finder.ParseFilter(Expression(visit, "filter"));

    public SpotSelection Search(Visit visit) => finder.ParseSearch(Expression(visit, "search"));

    private string Expression(Visit visit, string name)
    {
        var (text, limits) = (visit.Text(name), settings.Limits);
        if (Encoding.UTF8.GetByteCount(text) > limits.LineBytes)
        {
            throw new RefusalException($"{name} is over the limit of {limits.LineBytes} bytes");
        }

        return UserText.Clean(text);
    }
}
