using DxNode.Engine.Import.Formats;
using DxNode.Engine.Import.Target;
using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Text;

namespace DxNode.Engine.Import.Spider;

/// <summary>The files <c>msg/m000123</c>: a line of header, a line of the nodes that have it, and the text.</summary>
internal sealed class SpiderMail(SourceFolder source, Destination to, DateTime now)
{
    public void Import()
    {
        foreach (var path in source.Files("msg")
            .Where(path => Path.GetFileName(path) is ['m', .. var digits] && UserText.TryNumber(digits, out _)))
        {
            to.Report.Try(() => ImportFile(path), path);
        }
    }

    private static string[] Fields(string? line) => line?.StartsWith("=== ", StringComparison.Ordinal) == true
        ? line[4..].Split('^')
        : throw new RefusalException("this is not a message");

    private Letter ReadHeader(string[] fields)
    {
        bool Flag(int at) => fields.ElementAtOrDefault(at) is not (null or "" or "0");

        if (fields is not [var digits, var recipient, var sender, var stamp, _, var subject, var origin, ..]
            || !UserText.TryNumber(digits, out var number) || !uint.TryParse(stamp, out var seconds))
        {
            throw new RefusalException("its header is faulty");
        }

        var written = ClusterTime.FromUnix(seconds);
        var (from, address) = (SendLine.Address(sender.ToUpperInvariant()), SendLine.Address(recipient.ToUpperInvariant()));
        return new Letter(
            address, from, Letter.CleanSubject(subject), written, Callsign.IsStation(origin) ? origin : to.Settings.Call)
        {
            Number = number,
            Arrived = written,
            IsPersonal = Flag(4),
            Reads = UserText.TryNumber(fields.ElementAtOrDefault(7), out var reads) ? reads : 0,
            WantsReceipt = Flag(8),
            Killed = Flag(9) ? now : null,
            IsKept = Flag(11),
        };
    }

    private void ImportFile(string path)
    {
        var lines = new FileInfo(path).Length <= 2 * to.Settings.Mail.MessageBytes
            ? SourceFolder.RawLines(path).Select(line => SourceFolder.Decode(line.Text)).ToList()
            : throw TooLong();
        var (letter, holders) = (ReadHeader(Fields(lines.FirstOrDefault())), Fields(lines.ElementAtOrDefault(1)));
        var text = new MailText(to.Settings.Mail.MessageBytes);
        lines.Skip(2).ToList().ForEach(text.Add);
        var post = text.IsTooLong ? throw TooLong() : new Post(letter, text.Lines);
        var item = $"the message {letter.Number} {Fingerprint.Of(post)}";
        var number = (int?)to.Recall(item);
        if (number is null && letter.Killed is not null)
        {
            return;
        }

        var isNew = number is null && to.Sql.Seen(Fingerprint.Of(post)) is null;
        number ??= isNew ? Insert(post) : 0;
        to.Remember(item, number.Value);
        to.Report.Count(isNew);

        // What has been read or forwarded there since an earlier import must not be delivered again from here.
        if (to.Sql.FindLetter(number.Value) is { } here)
        {
            var merged = here with { Reads = Math.Max(here.Reads, letter.Reads), Killed = here.Killed ?? letter.Killed };
            if (merged != here)
            {
                to.Sql.Update(merged);
            }

            Array.ForEach(Array.FindAll(holders, Callsign.IsStation), holder => to.Sql.SetHolder(here.Number, holder));
        }
    }

    // It keeps its number unless this node has got that far itself.
    private int Insert(Post post)
    {
        var isFree = post.Letter.Number > to.Sql.Number("SELECT seq FROM sqlite_sequence WHERE name = 'mail'");
        return to.Sql.HasRoomFor([post], to.Settings.Mail)
            ? to.Sql.Insert(isFree ? post : post with { Letter = post.Letter with { Number = 0 } }).Number
            : throw new RefusalException("the mailbox is full (mailbox_mib in [mail])");
    }

    private RefusalException TooLong() =>
        new($"it is over the limit of {to.Settings.Mail.MessageBytes} bytes (message_kib in [mail])");
}
