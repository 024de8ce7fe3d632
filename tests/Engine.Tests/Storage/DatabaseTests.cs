using DxNode.Engine.Logging;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Storage;
using DxNode.Engine.Tests.Harness;
using DxNode.Engine.Text;
using Microsoft.Data.Sqlite;

namespace DxNode.Engine.Tests.Storage;

[TestClass]
public sealed class DatabaseTests : NodeTest
{
    [TestMethod]
    public void ASettingIsOnDiskBeforeItsReplyAndASpotWithinTenSeconds()
    {
        User.Run("acc/spots on hf");
        Assert.AreEqual(1, OnDisk("SELECT count(*) FROM filter_lines"));
        World.Advance(10);
        User.Run("dx 14025 K1ABC");
        World.Advance(9);
        Assert.AreEqual("K1ABC", Client.CallsIn(User.Run("sh/dx")));
        Assert.AreEqual(0, OnDisk("SELECT count(*) FROM spots"));
        World.Advance(1);
        Assert.AreEqual(1, OnDisk("SELECT count(*) FROM spots"));
    }

    [TestMethod]
    [DataRow(null, 120)]
    [DataRow(30, 30)]
    public void ARelayedSpotIsFoundAtOnceAndWaitsForTheDisk(int? setting, int seconds)
    {
        Configure(settings => setting is { } wait ? settings with { RelayedWait = TimeSpan.FromSeconds(wait) } : settings);
        User.Run("echo");
        World.Advance(10);
        Node.Spot(14025, "K1ABC", comment: "QSL via W1AW");
        World.Advance(seconds - 1);
        Node.Spot(14025, "K2ABC");
        Assert.AreEqual("K2ABC K1ABC", Client.CallsIn(User.Run("sh/dx")));
        Assert.Contains("W1AW", User.Run("sh/dxqsl K1ABC"));
        Assert.AreEqual(0, OnDisk("SELECT count(*) FROM spots"));
        World.Advance(1);
        Assert.AreEqual(2, OnDisk("SELECT count(*) FROM spots"));
    }

    [TestMethod]
    public void WhatBeginsHereASaveAndAStopEachTakeTheRelayedSpotsAlong()
    {
        User.Run("echo");
        World.Advance(10);
        Node.Spot(14025, "K1ABC");
        User.Run("dx 14025 K2ABC");
        Node.Spot(14025, "K3ABC");
        World.Advance(10);
        Assert.AreEqual(3, OnDisk("SELECT count(*) FROM spots"));

        Node.Spot(14025, "K4ABC");
        User.Run("announce hello");
        World.Advance(10);
        Assert.AreEqual(4, OnDisk("SELECT count(*) FROM spots"));

        Node.Spot(14025, "K5ABC");
        User.Run("set/name Alan");
        Assert.AreEqual(5, OnDisk("SELECT count(*) FROM spots"));

        Node.Spot(14025, "K6ABC");
        Node.Restart();
        Assert.AreEqual(6, OnDisk("SELECT count(*) FROM spots"));
    }

    [TestMethod]
    public void AnIdleNodeAndAnUnchangedSettingWriteNothing()
    {
        User.Run("set/name Alan");
        World.Advance(10);
        var log = Node.Files.File(Database.FileName + "-wal");
        var before = new FileInfo(log).Length;
        User.Run(@"set/name Alan\nset/page 0\nclear/spots all\nsh/dx");
        Node.Sysop.Run("who");
        World.Advance(TimeSpan.FromHours(30));
        Assert.AreEqual(before, new FileInfo(log).Length);
    }

    [TestMethod]
    public void HistoryIsTrimmedByAge()
    {
        Configure(settings => settings with { HistoryDays = 2 });
        foreach (var dx in (string[])["K1OLD", "K2MID", "K3NEW"])
        {
            World.Advance(TimeSpan.FromDays(2));
            Node.Spot(14025, dx);
        }

        Node.Restart();
        Assert.AreEqual("K3NEW K2MID", Client.CallsIn(User.Run("sh/dx")));
    }

    [TestMethod]
    public void HistoryIsTrimmedBySize()
    {
        Configure(settings => settings with { HistoryMiB = 1 });
        for (var n = 0; n < 12_000; n++)
        {
            Node.Spot(14025, $"K{n}ABC", comment: new string('x', 150));
        }

        Node.Restart();
        Assert.IsLessThan(1.4 * 1024 * 1024, new FileInfo(Node.Files.File(Database.FileName)).Length);
        Assert.AreEqual("K11999ABC", Client.CallsIn(User.Run("sh/dx 1")));
    }

    [TestMethod]
    public void WhenWritesFailSpotsFlowSettingsAreRefusedAndTheSysopIsToldOnce()
    {
        // A trigger fails the way a full disk does: in the middle of the open transaction.
        Node.Restart(() => OnDisk("""
            CREATE TRIGGER no_spots BEFORE INSERT ON spots BEGIN SELECT RAISE(ROLLBACK, 'full'); END;
            CREATE TRIGGER no_users BEFORE INSERT ON users BEGIN SELECT RAISE(ABORT, 'full'); END;
            """));
        var listener = Node.LogIn("G4BBB");
        Assert.StartsWith("Sorry, that is not saved: ", User.Run("unset/dx"));
        Node.Spot(14025, "K1ABC");
        World.Advance(30);
        Assert.AreEqual(("K1ABC", "K1ABC"), (Client.CallsIn(listener.Text()), Client.CallsIn(User.Text())));
        Assert.AreEqual("K1ABC", Client.CallsIn(User.Run("sh/dx")));
        Assert.ContainsSingle(line => line.StartsWith("The database cannot be written", StringComparison.Ordinal), Node.Log);
        User.Run("acc/spots on hf");
        Assert.AreEqual("The database can be written again", Node.Log[^1]);
    }

    [TestMethod]
    public void ADatabaseOfAnEarlierFormatOpensWhole()
    {
        string[] steps = ["001-users.sql", "002-filters.sql", "003-spots.sql"];
        Node.Restart(() =>
        {
            File.Delete(Node.Files.File(Database.FileName));
            OnDisk(string.Concat(steps.Select(step => TextFile.Embedded(step).Text)) + """
                INSERT INTO users (call, name) VALUES ('G4AAA', 'Alan');
                INSERT INTO filter_lines VALUES ('G4AAA', 'spots', 0, 1, 1, 'call_zone 5');
                INSERT INTO spots
                VALUES (1, 1797822960, 14025000, 'K1ABC', 'G3FED', 2260508, 611427, '', '', 'GB7FED', 'GB7FED', 0, '');
                PRAGMA user_version = 3;
                """);
        });
        Assert.Contains("Alan", User.Run("sh/st"));
        Assert.StartsWith("  14025.0 K1ABC       21-Dec-2026 0316Z", User.Run("sh/mydx"));
    }

    [TestMethod]
    public void ADatabaseFromANewerVersionIsRefusedUntouched()
    {
        using var directory = new ScratchDirectory();
        var path = directory.File(Database.FileName);
        OnDisk("PRAGMA user_version = 999", path);
        var before = File.ReadAllBytes(path);
        var refusal = Assert.ThrowsExactly<RefusalException>(() =>
            new Database(path, World.Loop, new Workers(World.Loop, World.Loop), new Log(World.Loop, (_, _) => { })));
        Assert.Contains("is from a newer dxnode", refusal.Message);
        CollectionAssert.AreEqual(before, File.ReadAllBytes(path));
    }

    /// <summary>Asks through a connection of its own, which sees only what is committed.</summary>
    private long OnDisk(string statement, string? path = null)
    {
        using var connection = new SqliteConnection($"Data Source={path ?? Node.Files.File(Database.FileName)};Pooling=false");
        connection.Open();
        using var command = new SqliteCommand(statement, connection);
        return command.ExecuteScalar() as long? ?? 0;
    }
}
