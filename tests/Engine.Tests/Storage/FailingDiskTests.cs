using DxNode.Engine.Connections;
using DxNode.Engine.Logging;
using DxNode.Engine.Safekeeping;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Storage;
using DxNode.Engine.Tests.Harness;
using DxNode.Engine.Tests.Safekeeping;
using DxNode.Engine.Text;

namespace DxNode.Engine.Tests.Storage;

[TestClass]
public sealed class FailingDiskTests : StoreTest
{
    [TestMethod]
    public void WhileTheDiskHangsPeopleGetInAndTheSysopIsTold()
    {
        using var files = new ScratchDirectory();
        files.Write("scripts/user_default", "echo scripted");
        var (loop, storage, log) = (World.Loop, new StoppableWorker(World.Loop), new List<string>());
        using var node = new ClusterNode(
            new NodeSettings { DataDirectory = files.Path, Call = "GB7DUT", Sysop = "G0SYS" }, loop,
            new Workers(storage, loop) { Standby = loop }, new Log(loop, (_, line) => log.Add(line)));
        Client Connect(Medium medium, string call) =>
            new(World, transport => node.Accept(new(medium, "") { Call = call }, transport));

        var (user, console) = (Connect(Medium.Telnet, "G4AAA"), Connect(Medium.Console, "G0SYS"));
        user.Run("set/name Alan");
        storage.IsStopped = true;
        user.Run("set/name Never");
        var later = Connect(Medium.Telnet, "G4AAA-1");
        World.Advance(2);
        Assert.MatchesRegex("(?s)^Hello Alan.*scripted", later.Text());
        console.Run("set/lockout G4BAD");
        Assert.Contains("locked out", Connect(Medium.Telnet, "G4BAD").Text());

        World.Advance(60);
        Assert.AreEqual("Sorry, that is not saved: the disk does not answer", user.Text());
        Assert.Contains("Warning: The database cannot be written: the disk does not answer", console.Text());
        Assert.StartsWith("Sorry, that is not saved", later.Run("set/qth Hill"));

        storage.IsStopped = false;
        World.Advance(20);
        Assert.Contains("The database can be written again", log);
        Assert.AreEqual("Alan", Query("SELECT name FROM users WHERE call = 'G4AAA'", files.File(Database.FileName)).Single());
        Assert.AreEqual("G4BAD", Query("SELECT call FROM accounts WHERE locked_out", files.File(Database.FileName)).Single());
    }

    [TestMethod]
    public void OnAFullDiskLockoutsAndBlocksHoldAndAreSavedLater()
    {
        string[] tables = ["accounts", "blocked_networks", "barred"];
        var (bad, blocked) = (Node.LogIn("G4BAD"), Node.LogIn("G4FAR", "192.0.2.77"));
        World.Advance(10);
        Array.ForEach(tables, table =>
            Query($"CREATE TRIGGER full_{table} BEFORE INSERT ON {table} BEGIN SELECT RAISE(ABORT, 'full'); END"));
        foreach (var command in (string[])["set/lockout G4BAD", "set/badip 192.0.2.77", "set/baddx FR0G"])
        {
            Assert.Contains("It is in force all the same", Node.Sysop.Run(command));
        }

        Assert.IsTrue(bad.Connection.IsClosed && blocked.Connection.IsClosed);
        Assert.Contains("locked out", Node.Telnet().Run("G4BAD"));
        Assert.Contains("FR0G", Node.Sysop.Run("show/baddx"));
        World.Advance(80);
        Array.ForEach(tables, table => Query($"DROP TRIGGER full_{table}"));
        User.Run("set/name Alan");
        Array.ForEach(tables, table => Assert.HasCount(1, Query($"SELECT * FROM {table}"), table));
    }

    [TestMethod]
    [DataRow(false)]
    [DataRow(true)]
    public void ADatabaseThatCannotBeWrittenIsReadAsItIsOrSalvagedIntoMemory(bool isDamaged)
    {
        Node.Sysop.Run("set/lockout G4BAD");
        Node.Restart(() =>
        {
            var (loop, bytes) = (World.Loop, File.ReadAllBytes(Path));
            bytes[bytes.AsSpan().IndexOf("G4BAD"u8)] ^= (byte)(isDamaged ? 1 : 0);
            File.WriteAllBytes(Path, bytes);
            var log = new Log(loop, (_, _) => { });
            var (file, report) = new Salvage(Node.Files.Path, loop.UtcNow, log).OpenUnwritable("it is worn out");
            using var database = new Database(file, loop, new Workers(loop, loop), log);
            var saving = database.SaveAsync(sql => sql.Execute("DELETE FROM accounts"));
            World.Settle();
            Assert.AreEqual("Sorry, that is not saved: it is worn out", Assert.Throws<RefusalException>(
                () => saving.GetAwaiter().GetResult()).Message);
            Assert.AreEqual((isDamaged, "it is worn out"), (report.Count > 0, database.Trouble));
            Assert.AreEqual(1, database.Load(sql => sql.Number("SELECT locked_out FROM accounts WHERE call = 'G4BAD'")));
            CollectionAssert.AreEqual(bytes, File.ReadAllBytes(Path));
        });
    }

    private sealed class StoppableWorker(EventLoop loop) : IWorker
    {
        private readonly Queue<Action> jobs = [];

        public bool IsStopped
        {
            get;
            set
            {
                field = value;
                loop.Post(Work);
            }
        }

        public void Post(Action job)
        {
            jobs.Enqueue(job);
            loop.Post(Work);
        }

        private void Work()
        {
            while (!IsStopped && jobs.TryDequeue(out var job))
            {
                job();
            }
        }
    }
}
