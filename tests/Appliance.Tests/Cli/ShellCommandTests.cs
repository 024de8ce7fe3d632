using DxNode.Appliance.Hosting;

namespace DxNode.Appliance.Tests.Cli;

[TestClass]
public sealed class ShellCommandTests
{
    [TestMethod]
    public void TheBareNameIsGivenOnlyIfThePathLeadsToThisProgram()
    {
        using var directory = new ScratchDirectory();
        var program = directory.Write("lib/dxnode", "");
        var bin = Directory.CreateDirectory(directory.File("bin")).FullName;
        Assert.AreEqual($"{program} run", ShellCommand.Spell(program, bin, "run"));

        File.CreateSymbolicLink(Path.Combine(bin, "dxnode"), program);
        Assert.AreEqual("dxnode run", ShellCommand.Spell(program, $"/nowhere:{bin}", "run"));
        Assert.AreEqual(@"'/my build/dxnode' --data 'Jo'\''s'", ShellCommand.Spell("/my build/dxnode", bin, "--data", "Jo's"));
        Assert.MatchesRegex(@"^/usr/bin/dotnet .*/dxnode\.dll'? run$", ShellCommand.Spell("/usr/bin/dotnet", bin, "run"));
    }
}
