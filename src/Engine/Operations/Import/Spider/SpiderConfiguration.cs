using System.Net;
using DxNode.Engine.Geography;
using DxNode.Engine.Import.Formats;
using DxNode.Engine.Import.Target;
using DxNode.Engine.Text;

namespace DxNode.Engine.Import.Spider;

/// <summary>Makes a configuration of DXVars.pm, Listeners.pm and the records of the partners.</summary>
internal sealed class SpiderConfiguration(SourceFolder source, Destination to)
{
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

    private readonly List<(string Call, PerlValue Record)> partners = [];
    private int strangers;

    /// <returns>False if the record is a user's.</returns>
    public bool TakeIfNode(string call, PerlValue record)
    {
        var sort = record["sort"].Text ?? "U";
        if (sort == "N")
        {
            to.Report.LeaveOut($"the skimmer feed {call}: add a [[feed]] for it");
        }
        else if (!Types.ContainsKey(sort))
        {
            return false;
        }
        else if (!record["lockout"].IsTrue && (sort == "B" || SpiderUsers.HasVisited(record) || record["lastping"].IsTrue
            || record["passwd"].IsTrue || source.Find($"connect/{call.ToLowerInvariant()}") is not null))
        {
            partners.Add((call, record));
        }
        else
        {
            strangers++;
        }

        return true;
    }

    public void Import(string? existing)
    {
        var variables = source.Read("local/DXVars.pm")
            ?? throw new RefusalException($"The configuration: {source.Root} has no local/DXVars.pm");
        string? Value(string name)
        {
            string? value = null;
            to.Report.Try(() => value = PerlData.Assigned(variables, name).Text?.Trim());
            return value?.Length > 0 ? value : null;
        }

        var draft = new ConfigurationDraft("DXSpider");
        var call = Callsign.TryParse(Value("$mycall") ?? "", out var own)
            ? own
            : throw new RefusalException($"{variables.Name}: $mycall is not a callsign");
        var sysop = Callsign.TryParse(Value("$myalias") ?? "", out var alias) ? alias : null;
        var locator = Value("$mylocator") is { } square && Position.FromLocator(square) is not null ? square : null;
        draft.Add("[node]", ("call", call), ("sysop", sysop), ("locator", locator), ("qth", Value("$myqth")));
        to.Report.Try(() => AddListeners(draft));
        partners.FindAll(partner => partner.Call != call && partner.Call != sysop)
            .ForEach(partner => AddLink(draft, partner.Call, partner.Record));
        if (strangers > 0)
        {
            to.Report.LeaveOut(
                $"nodes that are locked out or have never linked ({strangers}); add a [[link]] for any that should");
        }

        draft.Save(to, existing);
    }

    private void AddListeners(ConfigurationDraft draft)
    {
        var file = source.Read("local/Listeners.pm");
        foreach (var listener in file is null ? [] : PerlData.Assigned(file, "@listen").Items)
        {
            if (listener.Items is [{ Text: { } host }, { Number: > 0 and < 65536 and var port }, ..]
                && IPAddress.TryParse(host.Replace("localhost", "127.0.0.1"), out var address))
            {
                draft.Add("[[telnet]]", ("listen", $"{new IPEndPoint(address, (int)port)}"));
            }
            else
            {
                to.Report.LeaveOut($"{file!.Name}:{listener.Line}: a listener needs an address in figures and a port");
            }
        }
    }

    // DXSpider lets a partner in from anywhere. The nearest thing to that which is safe is where it last came from.
    private void AddLink(ConfigurationDraft draft, string call, PerlValue record)
    {
        static int? Within(PerlValue value, int least, int most) =>
            value.Number is { } number ? (int)Math.Clamp(number, least, most) : null;

        var address = record["connlist"].Items.Select(visit => visit.Items.ElementAtOrDefault(2)?.Text?.Replace("::ffff:", ""))
            .LastOrDefault(text => IPAddress.TryParse(text, out _));
        var password = record["passwd"].Text is [_, ..] text ? text : null;
        draft.Add(
            "[[link]]",
            ("call", call),
            ("type", Types[record["sort"].Text!]),
            ("from", password is null && address is not null ? new[] { address } : null),
            ("password", password),
            ("privilege", Within(record["priv"], 0, 8) ?? 0),
            ("isolate", record["isolate"].IsTrue ? true : null),
            ("ping_seconds", Within(record["pingint"], 0, 86_400)),
            ("obscount", Within(record["nopings"], 1, 9)));
        if (password is null)
        {
            to.Report.Advise(address is null
                ? $"If {call} calls by telnet, give its [[link]] a from address or a password."
                : $"{call} may call from {address}, where it last did. If that can change, give it a host name or a password.");
        }
    }
}
