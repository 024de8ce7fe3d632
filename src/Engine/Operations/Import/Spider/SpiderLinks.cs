using System.Net;
using DxNode.Engine.Import.Formats;
using DxNode.Engine.Import.Target;
using DxNode.Engine.Network.Dialling;
using DxNode.Engine.Network.Partners;
using DxNode.Engine.Text;

namespace DxNode.Engine.Import.Spider;

/// <summary>Makes a <c>[[link]]</c> of each partner's record and a <c>[[feed]]</c> of each skimmer feed's.</summary>
internal sealed class SpiderLinks(SourceFolder source, Destination to, SpiderJobs jobs)
{
    private const string FeedSort = "N";

    private static readonly Dictionary<string, string> Types = new()
    {
        ["S"] = "spider",
        ["A"] = "ak1a",
        ["C"] = "clx",
        ["X"] = "dxnet",
        ["R"] = "arcluster",
        ["L"] = "ccluster",
        ["B"] = "bbs",
    };

    // A link's switches that have no key here. DXSpider has each on unless it says 0.
    private static readonly (string Key, string Command)[] SwitchesLeft =
        [("wantpc16", "unset/wantpc16"), ("wantsendpc16", "unset/sendpc16"), ("wantpc9x", "unset/wantpc9x")];

    private readonly SortedDictionary<string, PerlValue> records = new(StringComparer.Ordinal);

    /// <returns>False if the record is a user's.</returns>
    public bool TakeIfNode(string call, PerlValue record) =>
        record["sort"].Text is { } sort && (sort == FeedSort || Types.ContainsKey(sort)) && records.TryAdd(call, record);

    public bool IsNode(string call) => records.ContainsKey(call);

    /// <param name="own">The calls of the node and its sysop.</param>
    public void AddTo(ConfigurationDraft draft, string?[] own)
    {
        // A script's name need not be the call, but the one that has it comes first, as it does for the connect command.
        var calls = jobs.Calls().Where(call => Callsign.TryParse(call.Call, out _))
            .OrderBy(call => (!call.IsStanding, !call.Name.Equals(call.Call, StringComparison.OrdinalIgnoreCase)))
            .DistinctBy(call => call.Call).ToDictionary(call => call.Call);
        calls.Keys.ToList().ForEach(call => records.TryAdd(call, PerlValue.Undefined));
        var check = Within(jobs.Variable(SpiderJobs.SpotterCheck), 0, 2);
        draft.Add("[network]", ("verify_spotters", check switch { 1 => "warn", 2 => "drop", _ => null }));
        var (locked, unlinked) = (new List<string>(), new List<string>());
        foreach (var (call, record) in records.Where(node => !own.Contains(node.Key)))
        {
            var scheduled = calls.GetValueOrDefault(call);
            var hasLinked = SpiderUsers.HasVisited(record) || record["lastping"].IsTrue || record["passwd"].IsTrue
                || scheduled is not null || source.Find($"connect/{call.ToLowerInvariant()}") is not null;
            if (record["lockout"].IsTrue)
            {
                // DXSpider locks out each node that it only hears of.
                (hasLinked ? locked : unlinked).Add(call);
            }
            else if (record["sort"].Text == FeedSort || (record == PerlValue.Undefined && IsRbn(call, scheduled!.Script)))
            {
                AddFeed(draft, call, scheduled);
            }
            else if (hasLinked || record["sort"].Text == "B")
            {
                AddLink(draft, call, record, scheduled);
            }
            else
            {
                unlinked.Add(call);
            }
        }

        to.Report.LeaveOut("nodes that are locked out; add a [[link]] for any that should link", locked);
        to.Report.LeaveOut("nodes that have never linked; add a [[link]] for any that should", unlinked);
    }

    private static bool IsRbn(string call, ConnectScript script) => call is "SK0MMR" or "SK1MMR"
        || (script.Target is TelnetTarget { Host: var host } && host.EndsWith("reversebeacon.net", StringComparison.Ordinal));

    private static int? Within(PerlValue value, int least, int most) =>
        value.Number is { } number ? (int)Math.Clamp(number, least, most) : null;

    // A feed answers the usual prompts by itself, so the script's chat becomes its call, its password and its commands.
    private void AddFeed(ConfigurationDraft draft, string call, ScheduledCall? scheduled)
    {
        if ((scheduled?.Script ?? jobs.ScriptNamed(call)) is not { Target: TelnetTarget target } script || call.Length > 10)
        {
            to.Report.LeaveOut($"the skimmer feed {call}, which has no sound connect script for telnet: add a [[feed]] for it");
            return;
        }

        var steps = script.Steps.Where(step => step.Send.Length > 0).ToList();
        var secret = steps.Find(step => step.Expect.Contains("word", StringComparison.OrdinalIgnoreCase));
        var commands = steps.Skip(1).Where(step => step != secret).Select(step => step.Send).ToList();
        var off = scheduled is null ? "#" : "";
        draft.Add(
            $"{off}[[feed]]",
            ($"{off}name", call),
            ($"{off}connect", $"{target}"),
            ($"{off}call", steps is [var first, ..] && Callsign.TryParse(first.Send.Trim(), out var login) ? login : null),
            ($"{off}password", secret?.Send),
            ($"{off}skimmers", Within(jobs.Variable(SpiderJobs.SkimmersNeeded), 1, 9)),
            ($"{off}commands", commands.Count > 0 ? commands : null));
        if (scheduled is null)
        {
            to.Report.LeaveOut($"the skimmer feed {call}, which no job calls: its [[feed]] is written as a comment");
        }
        else if (!scheduled.IsStanding)
        {
            to.Report.Advise($"The feed {call} is called from the start, and stays up until the crontab disconnects it.");
        }
    }

    // DXSpider lets a partner in from anywhere. The nearest thing to that which is safe is where it last came from.
    private void AddLink(ConfigurationDraft draft, string call, PerlValue record, ScheduledCall? scheduled)
    {
        var address = record["connlist"].Items.Select(visit => visit.Items.ElementAtOrDefault(2)?.Text?.Replace("::ffff:", ""))
            .LastOrDefault(text => IPAddress.TryParse(text, out _));
        var password = record["passwd"].Text is [_, ..] text ? text : null;
        draft.Add(
            "[[link]]",
            ("call", call),
            ("type", Types[record["sort"].Text ?? "S"]),
            ("connect", scheduled is { IsStanding: true } ? $"{new ScriptTarget(scheduled.Name)}" : null),
            ("from", password is null && address is not null ? new[] { address } : null),
            ("password", password),
            ("privilege", Within(record["priv"], 0, 8) ?? 0),
            ("isolate", record["isolate"].IsTrue ? true : null),
            ("ping_seconds", Within(record["pingint"], 0, 86_400)),
            ("obscount", Within(record["nopings"], 1, 9)));
        foreach (var (_, command) in SwitchesLeft.Where(left => record[left.Key].Text == "0"))
        {
            to.Report.LeaveOut($"{command} {call}: a route filter or isolation does part of that here");
        }

        if (scheduled is { IsStanding: false })
        {
            to.Report.Advise($"{call} is called only when the crontab says so, since its job has a condition or an end.");
        }

        if (password is null)
        {
            to.Report.Advise(address is null
                ? $"If {call} calls by telnet, give its [[link]] a from address or a password."
                : $"{call} may call from {address}, where it last did. If that can change, give it a host name or a password.");
        }
    }
}
