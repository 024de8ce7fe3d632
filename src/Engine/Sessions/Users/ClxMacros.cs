using DxNode.Engine.Commands;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Text;

namespace DxNode.Engine.Users;

/// <summary>The macros of the CLX manual, section 3.4.</summary>
internal static class ClxMacros
{
    public static HelpTopic Topic { get; } = new(["macros"], "What a prompt or a greeting may hold.", """
        \call \hcall      your call; the second is in brackets while you are away
        \nodecall \version \since \uptime     this node, and when it started
        \time \fulldate \shrtdate             now, in UTC
        \ccntr \ncntr     the links that are up, and the nodes in the network
        \ucntr \umax      the users here, and the most since the start
        \udx \uann \ubeep \ulog   ON or OFF: spots, announcements, bell, arrivals
        \udxf \uchs       the kinds of filter that you have, and your character set
        \n \t \ring \\    a new line, a tab, a bell and a backslash
        CLX's \uansi and \udxd give OFF here, and \ualm, \ualv and \uex nothing.
        """);

    public static void Define(
        Wording wording, string nodeCall, EventLoop loop, Roster roster, INetworkView network, Func<string, string> filtersOf)
    {
        var started = loop.Now;
        static string Switch(UserSession session, Preferences preference) => session.User.Wants(preference) ? "ON" : "OFF";

        wording.Define("call", session => session.Call);
        wording.Define("hcall", session => session.ListedCall);
        wording.Define("nodecall", _ => nodeCall);
        wording.Define("version", _ => NodeSettings.Version);
        wording.Define("since", _ => ClusterTime.DateAndTime(loop.UtcNow - (loop.Now - started)).TrimStart());
        wording.Define("uptime", _ => ClusterTime.Duration(loop.Now - started));
        wording.Define("time", _ => ClusterTime.Time(loop.UtcNow));
        wording.Define("fulldate", _ => ClusterTime.Date(loop.UtcNow).TrimStart());
        wording.Define("shrtdate", _ => $"{loop.UtcNow:d-MMM}");
        wording.Define("ccntr", _ => network.Size.Links);
        wording.Define("ncntr", _ => network.Size.Nodes);
        wording.Define("ucntr", _ => roster.UserCount);
        wording.Define("umax", _ => roster.MostUsers);
        wording.Define("udx", session => Switch(session, Preferences.Spots));
        wording.Define("uann", session => Switch(session, Preferences.Announcements));
        wording.Define("ubeep", session => Switch(session, Preferences.Beep));
        wording.Define("ulog", session => Switch(session, Preferences.LoginInfo));
        wording.Define("udxf", session => filtersOf(session.Call));
        wording.Define("uchs", session => session.User.CharacterSet.Name);
        foreach (var (name, text) in new[]
        {
            ("n", "\n"), ("t", "\t"), ("ring", "\a"), ("\\", "\\"),
            ("uansi", "OFF"), ("udxd", "OFF"), ("ualm", ""), ("ualv", ""), ("uex", ""),
        })
        {
            wording.Define(name, _ => text);
        }
    }
}
