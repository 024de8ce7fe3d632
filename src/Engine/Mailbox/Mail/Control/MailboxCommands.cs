using System.Text;
using DxNode.Engine.Commands;
using DxNode.Engine.Mail.Delivery;
using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Mail.Rules;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;
using DxNode.Engine.Users;
using static DxNode.Engine.Mail.Control.Selection;

namespace DxNode.Engine.Mail.Control;

/// <summary>The sysop's commands for the tables, for who has which bulletin, and for export.</summary>
/// <param name="isNeighbour">Whether a call is a partner node or a BBS.</param>
/// <param name="reroute">Has forwarding look again at what is due.</param>
internal sealed class MailboxCommands(
    NodeSettings settings, IWorker background, Database database, MailTables tables,
    Func<string, bool> isNeighbour, Action reroute)
{
    public IEnumerable<Command> Declare() =>
    [
        new("catchup <node> all|<msgno>|<first>-<last> ...", "Marks bulletins as sent to a node or BBS.", request =>
            MarkAsync(request, true))
        {
            Privilege = 5,
            Help = "Use it before you add a neighbour to msg/forward, or it gets every old one.",
        },
        new("uncatchup <node> all|<msgno>|<first>-<last> ...", "Marks bulletins as not yet sent.", request =>
            MarkAsync(request, false))
        {
            Privilege = 5,
        },
        new("export <msgno> <file>", "Writes a message to a new file, in the form that msg/import takes.", ExportAsync)
        {
            Privilege = 9,
            Help = "Only at the console. A path is taken from the data directory.",
        },
        new("load/forward", "Reads msg/forward again, which says where bulletins go.", async request =>
            tables.Forward = await LoadAsync(request, MailTable.Forward))
        {
            Privilege = 9,
            Help = """
                Its rows are such as "bulletin to ^ALL$ forward GB7ABC GB7XYZ" and
                "bulletin origin K1XX ignore". The first that matches decides. A faulty
                file changes nothing.
                """,
        },
        new("load/badmsg", "Reads msg/badmsg again, which says what mail is unwanted.", async request =>
            tables.Unwanted = await LoadAsync(request, MailTable.Unwanted))
        {
            Privilege = 9,
            Help = "Its rows are such as \"bulletin subject WANTED\". A faulty file\nchanges nothing.",
        },
    ];

    private static string WriteNew(string path, Post post)
    {
        try
        {
            using var stream = Path.Exists(path)
                ? throw new RefusalException($"{path} exists already")
                : new FileStream(path, FileMode.CreateNew);
            stream.Write(Encoding.UTF8.GetBytes(string.Concat(MessageFile.Write(post).Select(line => line + "\n"))));
            stream.Flush();
            SyncedFile.Sync(stream.SafeFileHandle);
            return path;
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new RefusalException($"{path} cannot be written: {fault.Message}");
        }
    }

    private async Task<MailTable> LoadAsync(Request request, string name)
    {
        var table = await background.RunAsync(() => MailTable.Load(settings.DataDirectory, name));
        request.Reply(table.Summary);
        reroute();
        return table;
    }

    private async Task MarkAsync(Request request, bool isSent)
    {
        var station = request.Words.Count > 1 ? Request.Call(request.Words[0]) : throw request.Misuse();
        var ranges = request.Words.Skip(1).Select(word => Abbreviates(word, "all") ? (First: 0, Last: int.MaxValue)
            : UserText.TryNumber(word, out var number) ? (First: number, Last: number)
            : Range(word) ?? throw request.Misuse()).ToList();
        if (!isNeighbour(station))
        {
            throw new RefusalException($"{station} is neither a node nor a BBS here");
        }

        var changed = await database.SaveAsync(sql => sql
            .Letters(letter =>
                !letter.IsPersonal && ranges.Exists(range => range.Holds(letter)))
            .FindAll(letter => sql.SetHolder(letter.Number, station, isSent)));
        request.Reply(changed
            .Select(letter => $"Message no {letter.Number} {(isSent ? "marked" : "unmarked")} as sent to {station}")
            .DefaultIfEmpty("No bulletin needed that"));
        reroute();
    }

    private async Task ExportAsync(Request request)
    {
        if (!request.Session().Connection.Peer.IsSysop)
        {
            throw new RefusalException("That command is only for the console");
        }

        var (digits, name) = UserText.FirstWord(request.Text);
        var number = UserText.TryNumber(digits, out var typed) && name.Length > 0 ? typed : throw request.Misuse();
        var post = await database.ReadAsync(sql => sql.FindPost(number)) ?? throw Missing(number);
        request.Reply(
            $"Message {number} is written to {await background.RunAsync(() => WriteNew(settings.DataFile(name), post))}");
    }
}
