using DxNode.Engine.Commands;
using DxNode.Engine.Disk;
using DxNode.Engine.Geography;
using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Lookups.UsCalls;

internal sealed class LoadUsCallsCommand(UsCallTable table, NodeSettings settings, IWorker background, Log log)
{
    private const int PercentPerReport = 10;

    private bool isRunning;

    public Command Declare() => new("load/usdb [<file>]", "Imports the FCC's list of US calls.", LoadAsync)
    {
        Privilege = 9,
        Help = """
            Put the FCC's weekly l_amat.zip in the data directory, or name the file. Its
            EN.dat and HD.dat will do too, or DXSpider's usdbraw. The old list stays in
            use until the new one is complete. What set/usdb and delete/usdb did stands.
            """,
    };

    private static void Report(Request request, UsCallImport import, int before)
    {
        request.Reply($"{Plural.Of(import.Calls, "US call")} imported; the list had {before}");
        if (import.Lapsed > 0 || import.LacksStatus)
        {
            request.Reply(import.LacksStatus
                ? "Lapsed licences are among them, since there is no HD.dat beside EN.dat"
                : $"{import.Lapsed} lapsed licences are left out");
        }

        if (import.Unusable > 0)
        {
            request.Reply($"{Plural.Of(import.Unusable, "line")} with no US call and state "
                + $"{(import.Unusable == 1 ? "is" : "are")} left out, the first at {import.FirstUnusable}");
        }
    }

    private async Task LoadAsync(Request request)
    {
        if (isRunning)
        {
            throw new RefusalException("An import is running already");
        }

        isRunning = true;
        try
        {
            var path = await background.RunAsync(() => Choose(request.Text));
            var (import, before) = (new UsCallImport(path, settings.DataDirectory), table.Imported?.Count ?? 0);
            await RunAsync(import, request.Sender as UserSession);

            // The import's tables go before the new list comes, and the memory goes back to the system.
            table.Imported = await background.RunAsync(() =>
            {
                GC.Collect(2, GCCollectionMode.Aggressive, blocking: true, compacting: true);
                return UsCallIndex.Open(settings.DataDirectory);
            });
            log.Info($"{Plural.Of(import.Calls, "US call")} imported from {path}");
            Report(request, import, before);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or InvalidDataException)
        {
            var cause = fault is InvalidDataException ? "the archive is cut short or damaged; fetch it again" : fault.Message;
            throw new RefusalException($"The import failed, and the old list stands: {cause}");
        }
        finally
        {
            isRunning = false;
        }
    }

    private string Choose(string name) => name.Length == 0
        ? DataFiles.Newest(settings.DataDirectory, UsCallSource.UsualNames)
            ?? throw new RefusalException($"Put the FCC's l_amat.zip in {settings.DataDirectory}, or name the file")
        : File.Exists(settings.DataFile(name)) ? settings.DataFile(name)
        : throw new RefusalException($"{settings.DataFile(name)} is no file");

    private async Task RunAsync(UsCallImport import, UserSession? watcher)
    {
        using var steps = import.Steps().GetEnumerator();
        var reported = 0;
        while (await background.RunAsync(steps.MoveNext))
        {
            if (steps.Current >= reported + PercentPerReport)
            {
                // Not part of the reply, which is sent only at the end.
                reported = steps.Current - (steps.Current % PercentPerReport);
                watcher?.Connection.Send($"{reported}% read{(import.Calls > 0 ? $", {import.Calls} calls so far" : "")}");
            }
        }
    }
}
