using DxNode.Engine.Filters;
using DxNode.Engine.Logging;
using DxNode.Engine.Mail.Delivery;
using DxNode.Engine.Mail.Letters;
using DxNode.Engine.Mail.Rules;
using DxNode.Engine.Scheduling;
using DxNode.Engine.Storage;
using DxNode.Engine.Tests.Harness;
using DxNode.Engine.Text;

namespace DxNode.Engine.Tests.Storage;

[TestClass]
public sealed class TransactionTests : NodeTest
{
    [TestMethod]
    public void AWriteThatThrowsLeavesNothingBehindAndCostsTheBatchNothing()
    {
        using var files = new ScratchDirectory();
        var loop = World.Loop;
        using var database = new Database(files.File("db"), loop, new Workers(loop, loop), new Log(loop, (_, _) => { }));
        static int Add(Sql sql, string call) => sql.Execute("INSERT INTO mail_bbses VALUES (?1)", call);
        database.Batch(sql => Add(sql, "BEFORE"));
        database.Batch(sql => throw new InvalidOperationException($"{Add(sql, "FAULTY")}"));
        Task? refused = null;
        loop.Post(() => refused = database.SaveAsync<int>(sql => throw new RefusalException($"{Add(sql, "REFUSED")}")));
        loop.Spawn(() => database.SaveAsync(sql => Add(sql, "AFTER")));
        World.Advance(20);

        Assert.IsInstanceOfType<RefusalException>(refused?.Exception?.InnerException);
        var calls = database.Load(sql => sql.List(row => row.GetString(0), "SELECT call FROM mail_bbses ORDER BY 1"));
        Assert.AreEqual("AFTER BEFORE", string.Join(' ', calls));
    }

    [TestMethod]
    public void MailThatIsRefusedForLackOfRoomRemovesNoKilledMail()
    {
        Configure(settings => settings with { Mail = new() { MailboxMiB = 1, MessageBytes = 512 * 1024 } });
        var large = string.Concat(Enumerable.Repeat(new string('x', 999) + "\r\n", 400));
        User.Run("sp G4BBB\r\nSmall\r\nText\r\n/ex\r\nkill 1");
        Array.ForEach(["One", "Two"], subject => User.Run($"sp G4BBB\r\n{subject}\r\n{large}/ex"));

        Assert.Contains("the mailbox is full", User.Run($"sp G4BBB\r\nThree\r\n{large}/ex"));
        Assert.Contains("Small", Node.Sysop.Run("stat/msg 1"));
    }

    [TestMethod]
    public void MailIsDatedByTheClockAsItWasWhenTheMailWasTaken()
    {
        using var files = new ScratchDirectory();
        var (loop, storage) = (World.Loop, new HeldWorker());
        var log = new Log(loop, (_, _) => { });
        using var database = new Database(files.File("db"), loop, new Workers(storage, loop), log);
        var settings = new NodeSettings { DataDirectory = files.Path };
        var tables = new MailTables { Forward = new(), Unwanted = new() };
        var office = new PostOffice(settings, loop, log, database, tables, new BarredLists(database));

        loop.Clock.SetDoubt("it is 1970");
        Task<List<Letter>>? posted = null;
        loop.Post(() => posted = office.PostAsync([new(new Letter("G4BBB", "G4AAA", "Hello", loop.UtcNow, "GB7DUT"), ["Text"])]));
        World.Settle();
        loop.Clock.SetDoubt(null);
        storage.Jobs.ForEach(job => job());
        World.Settle();

        Assert.IsTrue(posted!.Result.Single().IsUndated);
    }

    private sealed class HeldWorker : IWorker
    {
        public List<Action> Jobs { get; } = [];

        public void Post(Action job) => Jobs.Add(job);
    }
}
