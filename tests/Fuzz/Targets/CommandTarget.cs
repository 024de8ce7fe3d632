using System.Text;
using System.Text.RegularExpressions;

namespace DxNode.Fuzz.Targets;

/// <summary>Typed lines, at level 0 by telnet or radio, or at level 8.</summary>
internal sealed partial class CommandTarget : ClusterTarget
{
    /// <summary>Beside the written ones, each form of each command, so that a new command is fuzzed unasked.</summary>
    public override IEnumerable<byte[]> Seeds
    {
        get
        {
            using var cluster = new Cluster();
            var forms = cluster.Node.Cluster.Commands.All.Where(command => command.Privilege <= Cluster.HighestLevel)
                .SelectMany(command => command.Forms).Where(form => form.Contains(' '))
                .Select(form => Blank().Replace(form, blank => Example(blank.Groups[1].Value)).Replace("...", "").Replace("0-9", "1"))
                .Select(form => Marks().Replace(form, ""));
            var made = forms.Chunk(4).Select(lines => Encoding.UTF8.GetBytes($"8{string.Join('\n', lines)}"));
            return [.. Written("commands"), .. made];
        }
    }

    protected override void Run(Cluster cluster, char way, byte[] bytes)
    {
        cluster.BringUpLinks();
        _ = cluster.Bystander;
        var client = way == 'r' ? cluster.Node.CallByRadio("G4AAA") : cluster.Node.LogIn("G4AAA");
        if (cluster.SessionOf(client) is not { } session)
        {
            // An earlier input has locked the call or its address out.
            cluster.Node.Sysop.Run("unset/lockout G4AAA\r\nunset/badip 192.0.2.1");
            cluster.Finish(client);
            return;
        }

        var level = session.Privilege = way == '8' ? Cluster.HighestLevel : 0;
        cluster.Send(client, Encoding.Latin1.GetString(bytes));
        Assert.IsLessThanOrEqualTo(level, session.Privilege);
        cluster.Finish(client);

        // Its password, page length and filters would stand in the next input's way.
        cluster.Node.Sysop.Run("delete/user G4AAA");
    }

    private static string Example(string blank) => blank switch
    {
        _ when blank.Contains("call") => "G4BBB",
        _ when blank.Contains("node") => "GB7TWO",
        _ when blank.Contains("prefix") => "VK",
        _ when blank.Contains("freq") => "14025",
        _ when blank.Contains("locator") => "JO02pp",
        "text" or "word" or "name" or "file" or "group" or "pattern" => "news",
        "expression" => "by G4BBB",
        _ => "2",
    };

    [GeneratedRegex("<([^<>]+)>")]
    private static partial Regex Blank();

    [GeneratedRegex(@"[\[\]]|\s*\|\s*\S+")]
    private static partial Regex Marks();
}
