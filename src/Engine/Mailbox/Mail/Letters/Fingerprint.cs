using DxNode.Engine.Text;

namespace DxNode.Engine.Mail.Letters;

/// <summary>
/// Names a message by what survives its travels. Nodes drop the seconds, cut the subject, respell what is not Latin-1, change
/// carets and thin out the routing lines of BBSes.
/// </summary>
internal static class Fingerprint
{
    /// <summary>DXSpider takes two messages for one if sender, recipient, minute and this much of the subject agree.</summary>
    public const int SubjectLength = 28;

    public static string Of(Post post) => Hash([$"{post.Letter.Written:yyyyMMddHHmm}", .. Content(post)]);

    /// <summary>For a BBS, which sends no time. Its routing lines tell two messages of the same words apart.</summary>
    public static string Timeless(Post post) => Hash([.. Content(post), .. post.Lines.TakeWhile(MailText.IsRoutingLine)]);

    public static string OfBid(string bid) => "$" + bid;

    /// <summary>Twelve characters, which is what a BID may have.</summary>
    public static string Hash(IEnumerable<IEnumerable<char>> parts)
    {
        var hash = Fnv.Of(parts.SelectMany(part => part.Where(char.IsAsciiLetterOrDigit).Append('\n')));
        return string.Concat(
            Enumerable.Range(0, 12).Select(at => "0123456789ABCDEFGHIJKLMNOPQRSTUV"[(int)(hash >> (4 + (5 * at))) & 31]));
    }

    private static IEnumerable<IEnumerable<char>> Content(Post post) =>
    [
        post.Letter.From,
        post.Letter.To,
        Spelled(post.Letter.Subject).Take(SubjectLength),
        post.Lines.SkipWhile(MailText.IsRoutingLine).SelectMany(Spelled),
    ];

    private static string Spelled(string text) => Romanizer.Spell(text, '\xFE');
}
