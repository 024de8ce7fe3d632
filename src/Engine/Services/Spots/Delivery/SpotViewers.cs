namespace DxNode.Engine.Spots;

/// <summary>A reader of live spots who has no session, such as a web page.</summary>
internal interface ISpotViewer
{
    SpotSelection Selection { get; }

    void Show(Spot spot);
}

/// <summary>Gives a live spot to each viewer whose selection has it.</summary>
internal sealed class SpotViewers : ISpotSink
{
    public List<ISpotViewer> All { get; } = [];

    public void Send(SpotArrival arrival)
    {
        foreach (var viewer in All)
        {
            if (viewer.Selection.Condition.Matches(arrival.Spot))
            {
                viewer.Show(arrival.Spot);
            }
        }
    }
}
