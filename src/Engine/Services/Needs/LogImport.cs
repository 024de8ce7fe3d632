using DxNode.Engine.Commands;
using DxNode.Engine.Disk;
using DxNode.Engine.Geography;
using DxNode.Engine.Modules;
using DxNode.Engine.Needs.Adif;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Needs;

/// <summary>Takes a user's log, from a file or from an upload. It is read off the loop, a piece at a time.</summary>
internal sealed class LogImport(NodeContext context, Atlas atlas, WorkedStore store)
{
    // Below the size at which an array goes to the heap for large objects.
    private const int PieceBytes = 64 * 1024;

    public Command Declare() =>
        new("load/adif <call> <file> [replace]", "Takes what a user has worked from their log.", LoadAsync)
        {
            Privilege = 9,
            Help = $"""
                The file is an .adi in the data directory, of at most {AdifLog.MostRecords} contacts
                and {AdifLog.MostMiB} MiB. It adds to what the call has, unless you say replace. The
                node keeps no contact, so you may then delete the file. See help needs.
                """,
        };

    /// <summary>Reads a log and saves its sum.</summary>
    /// <param name="fill">Fills a buffer, or at the end as much of it as there is, and says how much.</param>
    /// <returns>What its owner is told.</returns>
    /// <exception cref="RefusalException">Nothing is changed.</exception>
    public async Task<List<Phrase>> ImportAsync(string call, Func<byte[], Task<int>> fill, bool replaces)
    {
        var (piece, prefixes) = (new byte[PieceBytes], atlas.Prefixes);
        var log = await context.Background.RunAsync(() => new AdifLog(prefixes));
        for (var isFull = true; isFull;)
        {
            var count = await fill(piece);
            isFull = await context.Background.RunAsync(() =>
            {
                log.Read(piece.AsSpan(0, count));
                return count == piece.Length;
            });
        }

        var found = log.Finish();
        var worked = await store.UpdateAsync(call, before => replaces ? found : before.Plus(found));
        var counted = log.Records - log.Skipped - log.Uncounted;
        return
        [
            $"Contacts: {counted} counted, {log.Uncounted} with no country of today, {log.Skipped} faulty and skipped",
            .. log.Faults.Select(AdifLog.Describe),
            NeedCommands.Totals(call, worked, prefixes),
        ];
    }

    private static T Reading<T>(string name, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new RefusalException($"Nothing is changed: {name} cannot be read: {fault.Message}");
        }
    }

    private async Task LoadAsync(Request request)
    {
        var (word, name) = UserText.FirstWord(request.Text);
        var replaces = name.EndsWith(" replace", StringComparison.OrdinalIgnoreCase);
        name = (replaces ? name[..name.LastIndexOf(' ')] : name).Trim(' ', '"');
        var call = name.Length > 0 ? Request.Call(word) : throw request.Misuse();
        using var file = await context.Background.RunAsync(() => Reading(name, () => Open(name)));
        Task<int> FillAsync(byte[] piece) =>
            context.Background.RunAsync(() => Reading(name, () => file.ReadAtLeast(piece, piece.Length, false)));

        (await ImportAsync(call, FillAsync, replaces)).ForEach(request.Say);
    }

    private FileStream Open(string name)
    {
        var directory = Path.TrimEndingDirectorySeparator(Path.GetFullPath(context.Settings.DataDirectory));
        var path = Path.GetFullPath(name, directory);
        if (!path.StartsWith(directory + Path.DirectorySeparatorChar, StringComparison.Ordinal) || !File.Exists(path))
        {
            throw new RefusalException($"Nothing is changed: '{UserText.Excerpt(name, 80)}' is no file in {directory}");
        }

        // A pipe has no length either, and opening it would wait for ever.
        return DataFiles.Behind(path).Length switch
        {
            0 => throw new RefusalException($"Nothing is changed: {path} is empty"),
            > (long)AdifLog.MostMiB << 20 => throw AdifLog.TooLarge(),
            _ => new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0),
        };
    }
}
