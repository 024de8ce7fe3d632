using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using DxNode.Engine.Text;

namespace DxNode.Engine.Languages;

/// <summary>How national letters travel to and from a terminal: UTF-8, or one of CLX's four sets (its manual, 3.6).</summary>
public sealed partial class CharacterSet
{
    // Code page 437 from 0x80 on. The last is a no-break space, whose code is also telnet's escape.
    private const string IbmUpperHalf = "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜ¢£¥₧ƒáíóúñÑªº¿⌐¬½¼¡«»░▒▓│┤╡╢╖╕╣║╗╝╜╛┐"
        + "└┴┬├─┼╞╟╚╔╩╦╠═╬╧╨╤╥╙╘╒╓╫╪┘┌█▄▌▐▀αßΓπΣσµτΦΘΩδ∞φε∩≡±≥≤⌠⌡÷≈°∙·√ⁿ²■ ";

    private const string Umlauts = "ÄÖÜäöüß";

    private readonly Func<char, int>? codeOf;

    /// <param name="codeOf">The byte for a letter beyond ASCII, or -1. Null for UTF-8.</param>
    private CharacterSet(string name, Func<char, int>? codeOf) => (Name, this.codeOf) = (name, codeOf);

    public static CharacterSet Unicode { get; } = new("utf8", null);

    public static IReadOnlyList<CharacterSet> All { get; } =
    [
        Unicode,
        new("latin", letter => letter is >= '\u00A0' and < '\u00FF' ? letter : -1),
        new("ibm", letter => IbmUpperHalf.IndexOf(letter) is >= 0 and var at ? 0x80 + at : -1),

        // DIN 66003 puts the German letters in the place of brackets.
        new("din", letter => Umlauts.IndexOf(letter) is >= 0 and var at ? @"[\]{|}~"[at] : -1),
        new("ascii", _ => -1),
    ];

    public string Name { get; }

    public static CharacterSet? Named(string? name)
    {
        var plain = string.Concat((name ?? "").Where(char.IsAsciiLetterOrDigit)).ToLowerInvariant();
        plain = plain switch { "latin1" or "iso" or "iso88591" => "latin", "cp437" or "dos" or "pc" => "ibm", _ => plain };
        return All.FirstOrDefault(set => set.Name == plain);
    }

    /// <summary>Turns CLX's names for national letters, such as <c>&amp;auml;</c>, into the letters.</summary>
    public static string ResolveLetterNames(string text) => LetterName().Replace(text, name => WebUtility.HtmlDecode(name.Value));

    /// <summary>
    /// UTF-8 where the bytes are valid as such, else this set. DIN is read as ASCII, since filters need braces.
    /// </summary>
    public string Decode(byte[] bytes) => Name == "ibm" && !Utf8.IsValid(bytes)
        ? string.Concat(bytes.Select(code => code < 0x80 ? (char)code : IbmUpperHalf[code - 0x80]))
        : UserText.Decode(bytes);

    /// <summary>Recodes a line of UTF-8, spelling out what the set lacks.</summary>
    public byte[] Recode(byte[] line) => codeOf is null || Ascii.IsValid(line)
        ? line
        : [.. Reduce(Encoding.UTF8.GetString(line)).Select(letter => (byte)(char.IsAscii(letter) ? letter : codeOf(letter)))];

    /// <summary>Cuts or pads text so that it is this many bytes wide when it arrives.</summary>
    public string Fit(string text, int width) =>
        codeOf is null ? Columns.Fit(text, width) : Reduce(text).PadRight(Math.Max(0, width))[..Math.Max(0, width)];

    public override string ToString() => Name;

    private static string Spell(Rune rune) => rune.IsBmp && Umlauts.IndexOf((char)rune.Value) is >= 0 and var at
        ? "AeOeUeaeoeuess".Substring(at * 2, 2)
        : Romanizer.Spell(rune.ToString());

    [GeneratedRegex("&[A-Za-z]{1,2}(uml|acute|grave|circ|tilde|cedil|ring|slash|caron|lig);")]
    private static partial Regex LetterName();

    private string Reduce(string text) => string.Concat(text.EnumerateRunes().Select(rune =>
        rune.IsAscii || (rune.IsBmp && codeOf!((char)rune.Value) >= 0) ? rune.ToString() : Spell(rune)));
}
