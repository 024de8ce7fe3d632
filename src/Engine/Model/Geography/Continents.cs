using DxNode.Engine.Text;

namespace DxNode.Engine.Geography;

[Flags]
internal enum Continents : byte
{
    None = 0,
    Africa = 1 << 0,
    Antarctica = 1 << 1,
    Asia = 1 << 2,
    Europe = 1 << 3,
    NorthAmerica = 1 << 4,
    Oceania = 1 << 5,
    SouthAmerica = 1 << 6,
}

internal static class ContinentNames
{
    /// <summary>By the two letters of the country files, or by a name of one word. None for anything else.</summary>
    public static Continents Find(string word) => word.ToUpperInvariant() switch
    {
        "AF" or "AFRICA" => Continents.Africa,
        "AN" or "ANTARCTICA" => Continents.Antarctica,
        "AS" or "ASIA" => Continents.Asia,
        "EU" or "EUROPE" => Continents.Europe,
        "NA" => Continents.NorthAmerica,
        "OC" or "OCEANIA" => Continents.Oceania,
        "SA" => Continents.SouthAmerica,
        _ => Continents.None,
    };

    /// <exception cref="RefusalException">There is no such continent.</exception>
    public static Continents Parse(string word) => Find(word) is not Continents.None and var found
        ? found
        : throw new RefusalException($"'{UserText.Excerpt(word)}' is none of {"af an as eu na oc sa"}.");
}
