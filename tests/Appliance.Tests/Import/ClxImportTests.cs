namespace DxNode.Appliance.Tests.Import;

[TestClass]
public sealed class ClxImportTests() : ImportTest("clx")
{
    [TestMethod]
    public void WhatTheManualDefinesComesOverAndTheRestIsListed()
    {
        Old.Write("config/clx_par", """
            call:     Xyzzyplugh;   # encrypted
            ssid:     4
            hops:     dx/20
                      node/3 qsl/1
            mk_fwd:   all dxnews
            dx_lim:   45
            wwv_lim:  soon
            waz_ddd:  3 25
            bbs_lst:  db0bbs
            tnc_dev:  /dev/ttyS1
            tnc_baud: 19200
            db_name:  clx_db
            """);
        Old.Write(
            "config/cluster_par", "SECTION: db0far\nconn_call: db0abc-4\nconn_kind: x\n\nSECTION: oe1xyz-6\nconn_call: db0abc-7");
        Old.Write("config/adv_txt.german", "001 Hallo");
        Old.Write("config/clx_etxt", "Back soon");
        Old.Write("box/info/etc/motd", @"Gr&uuml;&szlig;e, \call");
        Assert.Contains("--call", Run(1, "import", "clx", Old.Path, "--data", Node.Files.Path));

        var report = Import("--call", "db0abc");
        string[] places =
            ["clx_par:3: expected", "clx_par:7: wwv_lim must be", "clx_par:12: db_name", "cluster_par:3: ", "cluster_par:6: ",
                "adv_txt.german"];
        Array.ForEach(places, place => Assert.Contains(place, report));
        var configuration = Configuration.Load(Node.Files.File("dxnode.toml"), Node.Files.Path);
        var network = configuration.Node.Network;
        Assert.AreEqual(
            ("DB0ABC-4", 45, 1), (configuration.Node.Call, network.OldestSpot.TotalMinutes, configuration.Radio.Ports.Count));
        Assert.AreEqual(
            "DB0FAR OE1XYZ-6 DB0BBS 3 25", string.Join(' ', [.. network.Partners, .. network.Bbses, .. network.ExcludedZones]));
        Assert.AreEqual(("PC11 20\nPC61 20\nPC19 3\nPC21 3\n", "Back soon\n"), (Imported("hops"), Imported("offline")));
        Assert.EndsWith("bulletin to ^DXNEWS$ forward DB0FAR OE1XYZ-6 DB0BBS\n", Imported("msg/forward"));
        Assert.Contains("Grüße, DL1ABC", Node.Telnet().Run("DL1ABC"));
        Assert.DoesNotMatchRegex(": [1-9][0-9]* taken", Import());
    }
}
