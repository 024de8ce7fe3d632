using System.Text;

namespace DxNode.Engine.Text;

/// <summary>
/// Spells accented Latin, Cyrillic, Greek and a phone's punctuation in ASCII. Any other character becomes <c>?</c>.
/// </summary>
public static class Romanizer
{
    // Capitals only; a small letter goes by its capital.
    private const string Table = """
        ÀÁÂÃÄÅĀĂĄАΑΆ=A Æ=AE Б=B ÇĆĈĊČЋ=C ЧΧ=CH ÐĎĐДΔ=D Ђ=DJ Џ=DZ ÈÉÊËĒĔĖĘĚЕЁЭΕΈ=E ФΦ=F ĜĞĠĢГҐΓ=G ĤĦ=H
        ÌÍÎÏĨĪĬĮİИІΗΉΙΊı=I Ĳ=IJ ĴЙЈ=J ĶКΚ=K Х=KH ĹĻĽĿŁЛΛ=L Љ=LJ МΜ=M ÑŃŅŇŊНΝ=N Њ=NJ ÒÓÔÕÖØŌŎŐОΟΌΩΏ=O Œ=OE ПΠ=P Ψ=PS
        ŔŖŘРΡ=R ŚŜŞŠȘСΣ=S Ш=SH Щ=SHCH ß=SS ŢŤŦȚТΤ=T ÞΘ=TH Ц=TS ÙÚÛÜŨŪŬŮŰŲУЎ=U ВΒ=V Ŵ=W Ξ=X ÝŶŸЫΥΎ=Y Я=YA Є=YE Ї=YI
        Ю=YU ŹŻŽЗΖ=Z Ж=ZH ‘’‚ЪЬ=' “”„=" ‐–—−=- …=... €=EUR →=->
        """;

    private static readonly Dictionary<int, string> Spellings = UserText.Words(Table).Select(entry => entry.Split('='))
        .SelectMany(entry => entry[0].Select(letter => ((int)letter, entry[1]))).ToDictionary();

    /// <param name="highestKept">Characters up to this code stay as they are.</param>
    public static string Spell(string text, char highestKept = '~') => text.AsSpan().ContainsAnyExceptInRange('\0', highestKept)
        ? string.Concat(text.EnumerateRunes().Select(rune => rune.Value <= highestKept ? rune.ToString() : Spell(rune)))
        : text;

    /// <summary>
    /// The first letters and digits in upper case. They are the same however the nodes on the way have coded the text.
    /// </summary>
    public static IEnumerable<char> Gist(string text, int length) =>
        Spell(text).Where(char.IsAsciiLetterOrDigit).Take(length).Select(char.ToUpperInvariant);

    private static string Spell(Rune rune) => Spellings.TryGetValue(Rune.ToUpperInvariant(rune).Value, out var spelling)
        ? Rune.IsLower(rune) ? spelling.ToLowerInvariant() : spelling
        : "?";
}
