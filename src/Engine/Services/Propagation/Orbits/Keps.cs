using DxNode.Engine.Commands;
using DxNode.Engine.Disk;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Propagation.Orbits;

/// <summary>Gives the lines of a message, or null if there is none.</summary>
public delegate Task<IReadOnlyList<string>?> MessageReader(int number);

/// <summary>Brings Keplerian elements into the table, from the sysop's file or from a bulletin.</summary>
public sealed class Keps
{
    public const string FileName = "keps";

    /// <summary>Bulletins come weekly. After two missed, a low satellite can be a minute early or late.</summary>
    public const int StaleDays = 14;

    private const int MostFaultsShown = 10;

    private readonly SatelliteTable table;
    private readonly NodeSettings settings;
    private readonly EventLoop loop;
    private readonly IWorker background;
    private readonly Log log;
    private DateTime? fileRead;

    internal Keps(SatelliteTable table, NodeSettings settings, EventLoop loop, IWorker background, Log log) =>
        (this.table, this.settings, this.loop, this.background, this.log) = (table, settings, loop, background, log);

    /// <summary>
    /// For <c>dxnode check</c>: a reading of the file, if there is one, which returns a summary or throws the faults.
    /// </summary>
    public static IEnumerable<Func<string>> Checks(string directory, DateTime now)
    {
        var path = Path.Combine(directory, FileName);
        string Check()
        {
            var text = new ElementText(TextFile.Read(path));
            RefuseFaults(text);
            return $"{Plural.Of(text.Sets.Count, "satellite")} read from {path}, "
                + $"{text.Sets.Count(set => IsStale(set, now))} of them stale";
        }

        return Path.Exists(path) ? [Check] : [];
    }

    internal static bool IsStale(ElementSet set, DateTime now) => (now - set.Epoch).Duration().Days > StaleDays;

    internal Command Declare(MessageReader readMessage) =>
        new("load/keps [<message number> | <file>]", "Reads satellites' orbital elements.", request =>
            LoadAsync(request, readMessage))
        {
            Privilege = 5,
            RestrictedForms = [new(9, "nasabare.txt")],
            Help = """
                Reads the file keps in the data directory, another file, or a bulletin
                such as AMSAT's. It may hold two-line elements, or OMM as CSV, JSON, XML or
                KVN. A damaged set is named and left out. Older elements never replace
                newer ones.
                """,
        };

    /// <summary>Every satellite. A changed file is read first, so that a script need only put it there.</summary>
    internal async Task<List<ElementSet>> CurrentAsync()
    {
        var path = settings.DataFile(FileName);
        var written = await background.RunAsync<DateTime?>(
            () => DataFiles.Behind(path) is { Exists: true } file ? file.LastWriteTimeUtc : null);
        if (written is not null && written != fileRead)
        {
            fileRead = written;
            try
            {
                var text = await background.RunAsync(() => new ElementText(TextFile.Read(path)));
                await table.MergeAsync(text, isTheFile: true, loop.UtcNow);
                RefuseFaults(text);
            }
            catch (RefusalException fault)
            {
                Array.ForEach(fault.Message.Split('\n'), log.Warning);
            }
        }

        return await table.AllAsync();
    }

    private static void RefuseFaults(ElementText text)
    {
        if (text.Faults.Count > 0)
        {
            throw new RefusalException(string.Join(
                '\n', [.. text.Faults.Take(MostFaultsShown), $"Damaged sets left out: {text.Faults.Count}"]));
        }
    }

    private async Task LoadAsync(Request request, MessageReader readMessage)
    {
        var isTheFile = request.Text is "" or FileName;
        Func<TextFile> read;
        if (UserText.TryNumber(request.Text, out var number))
        {
            var body = await readMessage(number) ?? throw new RefusalException($"There is no message {number}");
            read = () => new TextFile($"Message {number}", string.Join('\n', body));
        }
        else
        {
            request.Demand(isTheFile ? 5 : 9);
            read = () => TextFile.Read(settings.DataFile(isTheFile ? FileName : request.Text));
        }

        var (text, now) = (await background.RunAsync(() => new ElementText(read())), loop.UtcNow);
        var changed = await table.MergeAsync(text, isTheFile, now);
        request.Say($"Satellites read: {text.Sets.Count}; new or changed: {changed}");
        if (text.Sets.Where(set => IsStale(set, now)).ToList() is [_, ..] stale)
        {
            request.Say($"Stale, being dated more than {StaleDays} days from now: {stale.Count}");
            request.Reply(Columns.Wrap(stale.Take(20).Select(set => $"{set.Name} ({(now - set.Epoch).Days} d)"), "  "));
        }

        RefuseFaults(text);
    }
}
