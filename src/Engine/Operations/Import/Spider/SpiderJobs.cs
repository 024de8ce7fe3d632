using DxNode.Engine.Automation;
using DxNode.Engine.Commands;
using DxNode.Engine.Import.Formats;
using DxNode.Engine.Network.Dialling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Import.Spider;

/// <summary>A connect script that DXSpider runs by itself.</summary>
/// <param name="Name">That of its file.</param>
/// <param name="Call">The node or feed that it reaches.</param>
/// <param name="IsStanding">The link is wanted at all times, and not only at some hours or in the place of another.</param>
internal sealed record ScheduledCall(string Name, string Call, ConnectScript Script, bool IsStanding);

/// <summary>What DXSpider's crontab and startup script do. Their faults are reported where the files are copied.</summary>
internal sealed class SpiderJobs
{
    public const string SpotterCheck = "$DXProt::senderverify";
    public const string SkimmersNeeded = "$RBN::minqual";

    private readonly SourceFolder source;
    private readonly List<(string Command, string Arguments, CronJob? Job)> lines;

    public SpiderJobs(SourceFolder source, CommandTable commands)
    {
        (string, string, CronJob?) Resolve(string line, CronJob? job) =>
            (commands.Resolve(UserText.FirstWord(line).Word)?.Command.Name ?? "", UserText.FirstWord(line).Remainder, job);

        IEnumerable<string> Lines(string name) =>
            Quietly(() => source.Read(name))?.Lines().Select(line => UserText.Clean(line.Text)) ?? [];

        this.source = source;
        lines =
        [
            .. Lines("scripts/startup").Select(line => Resolve(line, null)),
            .. Lines("local_cmd/crontab").Select(line => Quietly(() => Crontab.ReadJob(0, line))).OfType<CronJob>()
                .Select(job => Resolve(job.Command, job)),
        ];
    }

    public List<ScheduledCall> Calls() =>
    [
        .. from line in lines
           where line.Command == "connect"
           group line.Job by line.Arguments.ToLowerInvariant() into jobs
           let script = ScriptNamed(jobs.Key)
           where script is not null
           let call = script.Client ?? jobs.Key.ToUpperInvariant()
           select new ScheduledCall(jobs.Key, call, script, IsStanding(call, [.. jobs.OfType<CronJob>()])),
    ];

    /// <summary>Null if there is none, or it is faulty.</summary>
    public ConnectScript? ScriptNamed(string name) => Network.Partners.ScriptTarget.IsName(name)
        ? Quietly(() => ConnectScript.Load(source.Root, name))
        : null;

    /// <summary>What the startup script last sets a variable to, such as <c>$RBN::minqual</c>.</summary>
    public PerlValue Variable(string name) => new()
    {
        Text = lines.Where(line => line is ("set/var", _, null))
            .Select(line => line.Arguments.Split('=', 2, StringSplitOptions.TrimEntries))
            .LastOrDefault(sides => sides[0] == name)?.ElementAtOrDefault(1)?.Trim(';', ' ', '"', '\''),
    };

    private static T? Quietly<T>(Func<T?> read)
        where T : class
    {
        try
        {
            return read();
        }
        catch (Exception fault) when (fault is RefusalException or IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    // With no job, it is the startup script that calls.
    private bool IsStanding(string call, List<CronJob> jobs) =>
        (jobs.Count == 0 || jobs.Exists(job => job.Test is null || job.Condition == (call, false)))
        && !lines.Exists(line => line is ("disconnect", _, not null)
            && UserText.Words(line.Arguments.ToUpperInvariant()).Contains(call));
}
