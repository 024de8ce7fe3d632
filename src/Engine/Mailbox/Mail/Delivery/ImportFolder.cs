using DxNode.Engine.Logging;
using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Mail.Delivery;

/// <summary>Turns the files in <c>msg/import</c> into mail. It looks once a minute, but only while that folder exists.</summary>
internal sealed class ImportFolder
{
    public const string Folder = "msg/import";

    private const int MostFilesAtOnce = 100;
    private const int MostMessagesInFile = 1000;
    private static readonly TimeSpan Interval = TimeSpan.FromMinutes(1);
    private static readonly TimeSpan SettlingTime = TimeSpan.FromSeconds(2);

    private readonly NodeSettings settings;
    private readonly EventLoop loop;
    private readonly IWorker background;
    private readonly Log log;
    private readonly PostOffice office;
    private readonly Recipients recipients;
    private readonly LoopTimer timer;
    private bool isLooking;

    public ImportFolder(
        NodeSettings settings, EventLoop loop, MailTimers timers, IWorker background, Log log,
        PostOffice office, Recipients recipients)
    {
        (this.settings, this.loop, this.background, this.log) = (settings, loop, background, log);
        (this.office, this.recipients) = (office, recipients);
        timer = timers.Create(LookAsync);
        NoticeFolder();
    }

    public static IEnumerable<FileInfo> Waiting(string dataDirectory) =>
        new DirectoryInfo(Path.Combine(dataDirectory, Folder)) is { Exists: true } folder
            ? folder.EnumerateFiles("*", new EnumerationOptions())
                .Where(file => file.Name is not ['.', ..] and not [.., '~'] && file.Extension is not (".bad" or ".tmp"))
                .Where(file => file.Length > 0).OrderBy(file => file.Name, StringComparer.Ordinal)
            : [];

    public static List<MessageFile> Read(string path, MailSettings settings)
    {
        const int MostMiB = 8;
        var file = TextFile.Read(path, MostMiB);
        return Path.GetFileName(path).StartsWith("split", StringComparison.OrdinalIgnoreCase)
            ? [.. MessageFile.Parse(file, MostMiB << 20).SelectMany(message => message.Split())]
            : MessageFile.Parse(file, settings.MessageBytes);
    }

    public void LookNow() => timer.Start(TimeSpan.Zero);

    /// <summary>Starts to look if the folder is new. Call it when the node is awake anyway: an idle one sets no timer.</summary>
    public void NoticeFolder()
    {
        if (!timer.IsRunning && !isLooking && Directory.Exists(settings.DataFile(Folder)))
        {
            LookNow();
        }
    }

    private async Task LookAsync()
    {
        if (isLooking)
        {
            return;
        }

        isLooking = true;
        try
        {
            if (await background.RunAsync(List) is { Count: > 0 } before)
            {
                // A file that is still being written is left for the next look.
                await loop.Delay(SettlingTime);
                foreach (var (path, stamp) in before.Intersect(await background.RunAsync(List)))
                {
                    await ImportAsync(path, stamp);
                }
            }
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or RefusalException)
        {
            log.Recurring($"Mail waits in {settings.DataFile(Folder)}: {fault.Message}");
        }
        finally
        {
            isLooking = false;
        }

        if (await background.RunAsync(() => Directory.Exists(settings.DataFile(Folder))))
        {
            timer.Start(Interval);
        }
    }

    private List<(string Path, string Stamp)> List() =>
    [
        .. Waiting(settings.DataDirectory).Take(MostFilesAtOnce)
            .Select(file => (file.FullName, $"{file.Name} {file.Length} {file.LastWriteTimeUtc.Ticks}")),
    ];

    private async Task ImportAsync(string path, string stamp)
    {
        List<Post> posts;
        try
        {
            posts = await ComposeAsync(path, stamp);
        }
        catch (RefusalException fault)
        {
            log.Warning($"{fault.Message}; nothing is imported, and the file now ends in .bad");
            await background.RunAsync(() => SetAside(path));
            return;
        }

        // After a crash between these two, the fingerprints keep the file from being taken twice.
        await office.PostAsync(posts);
        await background.RunAsync(() =>
        {
            File.Delete(path);
            return true;
        });
    }

    private static string SetAside(string path)
    {
        var free = Enumerable.Range(1, int.MaxValue).Select(n => n == 1 ? $"{path}.bad" : $"{path}.{n}.bad")
            .First(name => !Path.Exists(name));
        File.Move(path, free);
        return free;
    }

    private async Task<List<Post>> ComposeAsync(string path, string stamp)
    {
        var posts = new List<Post>();
        foreach (var (header, subject, lines) in await background.RunAsync(() => Read(path, settings.Mail)))
        {
            foreach (var to in await recipients.ExpandAsync(header.Addresses))
            {
                var letter = new Letter(to, header.From ?? settings.Sysop, subject, loop.UtcNow, settings.Call)
                {
                    IsPersonal = Recipients.IsPerson(to),
                    WantsReceipt = header.WantsReceipt,
                    At = header.At,
                };
                var post = new Post(letter, lines) { KnownAs = Fingerprint.Hash([stamp, $"{posts.Count}", subject]) };
                posts.Add(await office.ObjectionAsync(post) is { } objection
                    ? throw new RefusalException($"{path}: {objection}")
                    : posts.Count == MostMessagesInFile
                        ? throw new RefusalException($"{path}: the limit is {MostMessagesInFile} messages")
                    : post);
            }
        }

        return posts;
    }
}
