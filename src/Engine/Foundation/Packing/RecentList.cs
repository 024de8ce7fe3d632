namespace DxNode.Engine.Packing;

/// <summary>The calls or comments that were sent last, newest first. One that is still here is sent as its place.</summary>
internal sealed class RecentList(Tally places, int capacity)
{
    private readonly List<Recent> entries = [];

    /// <param name="spell">Codes a text that is not in the list.</param>
    public Recent Code(Coder coder, string text, Func<string, string> spell)
    {
        var place = (int)coder.Number(places, entries.Count, entries.FindIndex(entry => entry.Text == text) + 1);
        var entry = place > 0 ? entries[place - 1] : new Recent(spell(text));
        if (place > 0 || entries.Count == capacity)
        {
            entries.RemoveAt((place > 0 ? place : capacity) - 1);
        }

        entries.Insert(0, entry);
        return entry;
    }
}

internal sealed class Recent(string text)
{
    public string Text => text;

    /// <summary>The last spot that had this call in this role, which foretells much of the next.</summary>
    public PackedSpot? Last { get; set; }
}
