using DxNode.Engine.Propagation.Orbits;
using DxNode.Engine.Tests.Harness;
using DxNode.Engine.Text;

namespace DxNode.Engine.Tests.Propagation;

[TestClass]
public sealed class OmmTests : NodeTest
{
    private const string Heading = "OBJECT_NAME,OBJECT_ID,EPOCH,MEAN_MOTION,ECCENTRICITY,INCLINATION,RA_OF_ASC_NODE,"
        + "ARG_OF_PERICENTER,MEAN_ANOMALY,EPHEMERIS_TYPE,CLASSIFICATION_TYPE,NORAD_CAT_ID,ELEMENT_SET_NO,REV_AT_EPOCH,BSTAR,"
        + "MEAN_MOTION_DOT,MEAN_MOTION_DDOT";

    // The orbit of Tle.Station.
    private const string Row =
        "ISS (ZARYA),1998-067A,2026-12-20T12:00:00.000000,15.4951,.0004,51.63,20,270,185,0,U,25544,999,1234,.25E-3,.9E-4,0";

    [TestMethod]
    [DataRow("csv")]
    [DataRow("spreadsheet")]
    [DataRow("json")]
    [DataRow("xml")]
    [DataRow("kvn")]
    public void EachFormGivesTheOrbitOfTheSameTwoLines(string form)
    {
        string Each(Func<string, string, string> write, string joint) =>
            string.Join(joint, Heading.Split(',').Zip(Row.Split(','), write));

        var record = form switch
        {
            "json" => "{" + Each((key, value) => $"\"{key}\":{(key == "INCLINATION" ? value : $"\"{value}\"")}", ",") + "}",
            "xml" => "<omm><data>" + Each((key, value) => $"<{key}>{value}</{key}>", "\n") + "</data></omm>",
            "kvn" => "CCSDS_OMM_VERS = 2.0\n" + Each((key, value) => $"{key,-20} = {value}", "\n"),
            "spreadsheet" => Each((key, value) => key == "EPOCH" ? "2026-12-20 12:00" : $"\"{value.Replace('.', ',')}\"", ";"),
            _ => Row,
        };
        var text = form switch
        {
            "json" => $"[{record},{record}]",
            "xml" => $"<?xml version=\"1.0\"?><ndm>{record}{record}</ndm>",
            "kvn" => $"{record}\n{record}",
            "spreadsheet" => $"Satellites\n{Heading.ToLowerInvariant().Replace(',', ';')}\n{record}\n;;;\n{record}",
            _ => $"{Heading}\r\n{record}\r\n{record}\r\n",
        };
        var (read, wanted) = (new ElementText(new TextFile("keps", text)), Tle.Station.Set);
        Assert.AreEqual((2, ""), (read.Sets.Count, string.Concat(read.Faults)));
        var set = read.Sets[1];
        Assert.AreEqual(
            (wanted.Name, wanted.Number, wanted.Epoch, wanted.Drag, wanted.Elements),
            (set.Name, set.Number, set.Epoch, set.Drag, set.Elements));
    }

    [TestMethod]
    public void ASatelliteWithNoNameDoesNotTakeItsNeighbours()
    {
        static string Json(int skipped) => "{" + string.Join(
            ',', Heading.Split(',').Zip(Row.Split(','), (key, value) => $"\"{key}\":\"{value}\"").Skip(skipped)) + "}";

        var read = new ElementText(new TextFile("keps", $"[{Json(1)},{Json(0)}]"));
        Assert.AreEqual("25544|ISS (ZARYA)", string.Join('|', read.Sets.Select(set => set.Name)));
    }

    [TestMethod]
    public void ASatelliteIsFoundByEitherFormOfItsNumber()
    {
        static string Numbered(string name, string number) => Row.Replace("ISS (ZARYA)", name).Replace("25544", number);

        User.Run("set/qra IO91");
        Node.Files.Write("keps", $"{Heading}\n{Numbered("NEW", "180123")}\n{Numbered("\"HUGE, TOO\"", "799500123")}");
        var lettered = new[] { Tle.Low.First, Tle.Low.Second }.Select(line => Tle.Summed(line[..^1].Replace("07530", "A0123")));
        Node.Files.Write("two", $"ALPHA\n{string.Join('\n', lettered)}");
        Node.Sysop.Run(@"load/keps\nload/keps two");
        Node.Restart();
        var user = Node.LogIn("G4AAA");
        string[] numbers = ["100123", "a0123", "180123 2", "J0123", "799500123"];
        Assert.AreEqual(
            "ALPHA|ALPHA|NEW|NEW|HUGE, TOO",
            string.Join('|', numbers.Select(number => user.Run($"sh/sat {number}").Split(" from")[0])));
    }

    [TestMethod]
    [DataRow(",51.63,", ",north,", "keps:3: ISS (ZARYA): INCLINATION is 'north', which is not a number from 0 to 180")]
    [DataRow("2026-12-20T", "12/20/2026 ", "keps:3: ISS (ZARYA): EPOCH is '12/20/2026 12:00:00.000000', which is not a time")]
    [DataRow("ISS (ZARYA)", "\"ISS", "NORAD_CAT_ID is missing")]
    [DataRow(",999,1234,.25E-3,.9E-4,0", "", "keps:3: ISS (ZARYA): BSTAR is missing")]
    public void AFaultyRowIsNamedAndTheOthersAreTaken(string part, string change, string fault)
    {
        Node.Files.Write("keps", $"{Heading}\n{Row.Replace("25544", "7")}\n{Row.Replace(part, change)}");
        var answer = Node.Sysop.Run("load/keps");
        Assert.StartsWith("Satellites read: 1;", answer);
        Assert.Contains(fault, answer);
    }
}
