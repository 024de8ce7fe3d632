using DxNode.Appliance.Cli.Doctor;
using DxNode.Engine.Geography;

namespace DxNode.Appliance.Tests.Cli;

[TestClass]
public sealed class CountryCheckTests
{
    [TestMethod]
    public void TheDoctorGoesByTheDateInTheFileOrElseByTheFilesOwn()
    {
        using var data = new ScratchDirectory();
        string Check(DateTime now)
        {
            using var output = new StringWriter();
            CountryCheck.Run(data.Path, now, new Findings(output));
            return output.ToString();
        }

        var issued = CountryFiles.BuiltIn.Issued!.Value;
        Assert.StartsWith("ok     The built-in country file", Check(issued.AddDays(100)));
        Assert.MatchesRegex("^note .* 200 days old.*\n.*get/prefixes", Check(issued.AddDays(200)));
        File.SetLastWriteTimeUtc(data.Write("cty.dat", "England: 14: 27: EU: 52: 1: 0: G:\n G;"), issued.AddDays(-300));
        Assert.Contains("300 days old", Check(issued));
    }
}
