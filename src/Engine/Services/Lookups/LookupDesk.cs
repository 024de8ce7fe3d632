using DxNode.Engine.Commands;
using DxNode.Engine.Geography;
using DxNode.Engine.Logging;
using DxNode.Engine.Lookups.Contests;
using DxNode.Engine.Lookups.Online;
using DxNode.Engine.Lookups.UsCalls;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Spots;
using DxNode.Engine.Storage;
using DxNode.Engine.Text;

namespace DxNode.Engine.Lookups;

/// <summary>Builds the look-ups. Only an imported US call list is read at the start.</summary>
public static class LookupDesk
{
    /// <summary>
    /// For <c>dxnode check</c>: a reading of each file that is there, which returns a summary or throws the faults.
    /// </summary>
    public static IEnumerable<Func<string>> Checks(string directory, LookupSettings settings)
    {
        bool Has(string name) => Path.Exists(Path.Combine(directory, name));

        if (Has(UsCallIndex.FileName))
        {
            yield return () => $"{Plural.Of(UsCallIndex.Open(directory)?.Count ?? 0, "US call is", "US calls are")} imported";
        }

        if (Has(LocalCallbooks.DirectoryName) || settings.Callbooks is not null)
        {
            yield return new LocalCallbooks(directory, settings.Callbooks).Check;
        }

        if (Has(ContestCalendar.FileName))
        {
            yield return () => ContestCalendar.Check(Path.Combine(directory, ContestCalendar.FileName));
        }
    }

    internal static IEnumerable<Command> Build(
        NodeSettings settings, EventLoop loop, IWorker background, Log log, Database database, UsCallTable usCalls,
        SpotHistory history)
    {
        try
        {
            usCalls.Imported = UsCallIndex.Open(settings.DataDirectory);
        }
        catch (RefusalException fault)
        {
            log.Warning(fault.Message);
        }

        var (lookups, managers) = (settings.Lookups, new QslManagers(database));
        history.Added += managers.Note;
        OnlineCallbook[] Book(ICallbookProtocol protocol, Account? account) =>
            account is null ? [] : [new OnlineCallbook(protocol, account, lookups, loop, log)];

        var local = new LocalCallbooks(settings.DataDirectory, lookups.Callbooks);
        OnlineCallbook[] online = [.. Book(new Qrz(), lookups.Qrz), .. Book(new HamQth(), lookups.HamQth)];
        return
        [
            .. new CallbookCommands(local, online, managers, loop, background, log).Declare(),
            managers.Declare(),
            new ContestCommand(settings, loop, background, log).Declare(),
            new LoadUsCallsCommand(usCalls, settings, background, log).Declare(),
        ];
    }
}
