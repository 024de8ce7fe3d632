using DxNode.Engine.Commands;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Commands;

[TestClass]
public sealed class CommandTests : NodeTest
{
    [TestMethod]
    [DataRow("b q quit EXIT", "bye")]
    [DataRow("w sh/tnc", "who")]
    [DataRow("h", "help")]
    [DataRow("?", "apropos")]
    [DataRow("acc/spot acc/s", "accept/spots")]
    [DataRow("rej/spot rej/s", "reject/spots")]
    [DataRow("acc/ann", "accept/announce")]
    [DataRow("cl/sp", "clear/spots")]
    [DataRow("sh/dx SH/DX sho/dx show/dx/", "show/dx")]
    [DataRow("sh/dx/5", "show/dx 5")]
    [DataRow("sh/dx/5-9", "show/dx 5-9")]
    [DataRow("sh/dx/d3", "show/dx day 3")]
    [DataRow("sh/fdx/5", "show/dx real 5")]
    [DataRow("sh/mydx", "show/dx filter")]
    [DataRow("sh/myfdx", "show/dx filter real")]
    [DataRow("sh/dxcc", "show/dx dxcc")]
    [DataRow("sh/cl sh/up show/uptime", "show/cluster")]
    [DataRow("sh/u show/u", "show/users")]
    [DataRow("sh/s sh/st", "show/station")]
    [DataRow("sh/h", "show/heading")]
    [DataRow("sh/p", "show/prefix")]
    [DataRow("sh/q", "show/qra")]
    [DataRow("sh/su", "show/sun")]
    [DataRow("sh/m", "show/moon")]
    [DataRow("sh/mu", "show/muf")]
    [DataRow("sh/ti", "show/time")]
    [DataRow("set/n", "set/name")]
    [DataRow("set/q", "set/qra")]
    [DataRow("set/h", "set/here")]
    [DataRow("set/home", "set/homenode")]
    [DataRow("set/p", "set/page")]
    [DataRow("set/ve7", "set/ve7cc")]
    [DataRow("s/dx", "set/dx")]
    [DataRow("set/nodx", "unset/dx")]
    [DataRow("set/nobe", "unset/beep")]
    [DataRow("set/noecho", "unset/echo")]
    [DataRow("set/nodxgrid", "unset/dxgrid")]
    [DataRow("set/dxstate", "set/usstate")]
    [DataRow("set/sk set/skim", "set/skimmer")]
    [DataRow("set/noskimmer unset/sk", "unset/skimmer")]
    [DataRow("a an ann", "announce")]
    [DataRow("ann/full an/f", "announce full")]
    [DataRow("wx/full", "wx full")]
    [DataRow("t ta", "talk")]
    [DataRow("ch", "chat")]
    [DataRow("j", "join")]
    [DataRow("le", "leave")]
    [DataRow("sh/c show/c sho/c", "show/configuration")]
    [DataRow("sh/c/n show/configuration/node", "show/configuration nodes")]
    [DataRow("sh/a sh/ann", "show/announcements")]
    [DataRow("sh/ww", "show/wwv")]
    [DataRow("sh/wwv/3", "show/wwv 3")]
    [DataRow("sh/w sh/wc", "show/wcy")]
    [DataRow("set/noann", "unset/announce")]
    [DataRow("set/nota", "unset/talk")]
    [DataRow("set/nowwv", "unset/wwv")]
    [DataRow("set/nowx", "unset/wx")]
    [DataRow("set/loc", "set/location")]
    public void ShortFormsMeanWhatUsersAreUsedTo(string forms, string meaning)
    {
        foreach (var form in forms.Split(' '))
        {
            var (command, arguments) = Node.Cluster.Commands.Resolve(form)!.Value;
            Assert.AreEqual(meaning, $"{command.Name} {arguments}".Trim(), form);
        }
    }

    [TestMethod]
    [DataRow("sh/dz", "show/dx")]
    [DataRow("shdx", "show/dx")]
    [DataRow("sh dx", "show/dx")]
    [DataRow("set/nmae Al", "set/name")]
    [DataRow("acept/spots on hf", "accept/spots")]
    [DataRow("hlep", "help")]
    public void AnUnknownCommandNamesTheNearest(string typed, string nearest) =>
        Assert.AreEqual($"Unknown command\nDid you mean {nearest}?", User.Run(typed));

    [TestMethod]
    [DataRow("s3cret-pw")]
    [DataRow("G4AAA")]
    [DataRow("/")]
    [DataRow("show/nonsense")]
    [DataRow("set/bdadx")]
    public void UnknownTextIsNeitherRepeatedNorLoggedAndNeverCostsTheConnection(string typed)
    {
        var user = User;
        Node.Log.Clear();
        for (var attempt = 0; attempt < 40; attempt++)
        {
            Assert.AreEqual("Unknown command", user.Run(typed));
        }

        Assert.IsEmpty(Node.Log);
    }

    [TestMethod]
    public void EveryCommandHasHelpThatFitsATerminal()
    {
        foreach (var command in Node.Cluster.Commands.All)
        {
            var help = Node.Sysop.Run($"help {command.Name}");
            Assert.Contains(command.Summary, help);
            Assert.IsEmpty(help.Split('\n').Where(line => line.Length > 79), help);
        }
    }

    [TestMethod]
    public void EveryPrivilegedCommandIsRefusedToAUserAndHiddenFromTheLists()
    {
        var listed = User.Run("help all").Split(' ', '\n');
        foreach (var command in Node.Cluster.Commands.All)
        {
            Assert.AreEqual(command.Privilege == 0, listed.Contains(command.Name), command.Name);
            if (command.Privilege > 0)
            {
                Assert.AreEqual("Not Allowed", User.Run(command.Name), command.Name);
            }
        }
    }

    [TestMethod]
    public void HelpFindsTopicsAndAproposFindsWords()
    {
        Assert.Contains("first match decides", User.Run("help filter"));
        Assert.StartsWith("show/dx [", User.Run("h sh dx"));
        Assert.Contains("set/qra ", User.Run("? MAIDENHEAD"));
        Assert.AreEqual("No command mentions 'zebra'", User.Run("apropos zebra"));
    }

    [TestMethod]
    public void AFaultInOneCommandIsLoggedAndTheSessionGoesOn()
    {
        Node.Cluster.Commands.Add("Test", new Command("explode", "Fails.", _ => throw new InvalidOperationException("bang")));
        Assert.StartsWith("Sorry, explode failed", User.Run("explode"));
        Assert.Contains("bang", Node.Log[^1]);
        Assert.AreEqual("alive", User.Run("echo alive"));
    }

    [TestMethod]
    public void RandomArgumentsNeverFaultACommand()
    {
        string[] words =
        [
            "0", "9", "99999999999", "-1", "1-0", "5/", "/", "(", ")", "{",
            "}", "{(}", "\"", ",", "*", "?", "[", "all", "input", "on",
            "not", "or", "20m", "hf/", "G4AAA", "g4aaa-1", "by", "dxcc",
            "day", "iota", "qra", "info", "14025,", ".", "ü", "😀", "\\",
            "31dec9999", "01jan0001", "exact", "user_default", "^", "%5E",
            "full", "GB7FED", ">", "1e9", "<es>", "eu-1", "\"\"", "{}",
        ];
        var random = new Random(1);
        Node.Spot(14025, "K1ABC", comment: "IOTA EU-001");
        foreach (var command in Node.Cluster.Commands.All.Where(command => command.Name is not ("bye" or "unset/privilege")))
        {
            for (var attempt = 0; attempt < 60; attempt++)
            {
                var line = $"{command.Name} {string.Join(' ', random.GetItems(words, random.Next(5)))}";
                Assert.DoesNotContain("failed inside the node", Node.Sysop.Run(line), $"{line}\n{Node.Log.LastOrDefault()}");
            }
        }
    }
}
