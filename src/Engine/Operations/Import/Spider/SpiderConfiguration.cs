using System.Net;
using DxNode.Engine.Geography;
using DxNode.Engine.Import.Formats;
using DxNode.Engine.Import.Target;
using DxNode.Engine.Text;
using DxNode.Engine.Users;

namespace DxNode.Engine.Import.Spider;

/// <summary>Makes a configuration of DXVars.pm, Listeners.pm and the links.</summary>
internal sealed class SpiderConfiguration(SourceFolder source, Destination to, SpiderLinks links)
{
    // Those that say where DXSpider keeps things and how it runs, and so mean nothing here.
    private static readonly string[] Internals =
    [
        "$root", "$data", "$local_data", "$system", "$cmd", "$localcmd", "$userfn", "$motd", "$clusteraddr", "$clusterport",
        "$yes", "$no", "$user_interval", "$do_xml", "@debug", "@ISA", "@EXPORT", "@EXPORT_OK",
    ];

    public void Import(string? existing)
    {
        var variables = source.Read("local/DXVars.pm")
            ?? throw new RefusalException($"The configuration: {source.Root} has no local/DXVars.pm");
        var unread = PerlData.Variables(variables).Except(Internals).ToList();
        PerlValue Read(string name)
        {
            var value = PerlValue.Undefined;
            unread.Remove(name);
            to.Report.Try(() => value = PerlData.Assigned(variables, name));
            return value;
        }

        string? Value(string name) => Read(name).Text?.Trim() is [_, ..] text ? text : null;

        var draft = new ConfigurationDraft("DXSpider");
        var call = Callsign.TryParse(Value("$mycall") ?? "", out var own)
            ? own
            : throw new RefusalException($"{variables.Name}: $mycall is not a callsign");
        var sysop = Callsign.TryParse(Value("$myalias") ?? "", out var alias) ? alias : null;
        var position = (Read("$mylatitude").Number, Read("$mylongitude").Number)
            is ( >= -90 and <= 90 and var north, >= -180 and <= 180 and var east) ? new Position(north, east) : (Position?)null;
        var locator = Value("$mylocator") is { } square && Position.FromLocator(square) is not null ? square : position?.Locator;
        draft.Add(
            "[node]", ("call", call), ("sysop", sysop), ("locator", locator), ("qth", Value("$myqth")),
            ("language", Value("$lang") is { } name ? SpiderUsers.Language(name) : null),
            ("prompt", UserSession.CompatiblePrompt));
        draft.Add(
            "[access]", ("registration", Read("$reqreg").IsTrue ? true : null),
            ("password", Read("$passwdreq").IsTrue ? "login" : null));
        to.Report.Try(() => AddListeners(draft));
        links.AddTo(draft, [call, sysop]);
        to.Report.LeaveOut($"settings in {variables.Name} that have no key here", unread);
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
}
