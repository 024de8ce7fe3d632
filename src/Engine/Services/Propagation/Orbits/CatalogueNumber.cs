using DxNode.Engine.Text;

namespace DxNode.Engine.Propagation.Orbits;

/// <summary>
/// A satellite's number. Two-line elements have five columns for it, so from 100,000 to 339,999 a letter stands for the first
/// two digits ("Alpha-5": A0123 is 100123). A higher number is written in full.
/// </summary>
internal static class CatalogueNumber
{
    // Without I and O, which look like digits.
    private const string Leads = "0123456789ABCDEFGHJKLMNPQRSTUVWXYZ";

    public static string Of(int number) =>
        number / 10_000 < Leads.Length ? $"{Leads[number / 10_000]}{number % 10_000:0000}" : $"{number}";

    /// <summary>The stored form of a number that may be typed either way.</summary>
    public static string Normal(string text) => UserText.TryNumber(text, out var number) ? Of(number) : text.ToUpperInvariant();
}
