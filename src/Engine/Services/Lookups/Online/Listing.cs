using DxNode.Engine.Text;

namespace DxNode.Engine.Lookups.Online;

/// <summary>What an online callbook has on a station. Its email address is not passed on.</summary>
internal sealed record Listing(string Call)
{
    public string? Name { get; init; }

    public string? Street { get; init; }

    public string? Town { get; init; }

    public string? Country { get; init; }

    public string? Locator { get; init; }

    public string? Manager { get; init; }

    /// <summary>The ways in which it confirms a contact.</summary>
    public string? Confirms { get; init; }

    /// <summary>What the service has to tell the user, such as that a subscription would show more.</summary>
    public string? Notice { get; init; }

    public IEnumerable<string> Details => Columns.Fields(
        ("Call", Call), ("Name", Name), ("Street", Street), ("Town", Town), ("Country", Country), ("Locator", Locator),
        ("QSL via", Manager), ("QSL by", Confirms), ("Note", Notice));

    public IEnumerable<string> PostalAddress =>
        new[] { Name is null ? Call : $"{Name}, {Call}", Street, Town, Country, Notice }.OfType<string>();
}
