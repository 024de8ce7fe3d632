using System.Text;
using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Mail;

[TestClass]
public sealed class MailboxTests : NodeTest
{
    [TestMethod]
    public void MailIsAnnouncedListedReadAnsweredAndKilled()
    {
        Assert.AreEqual("Enter Subject (30 characters):", User.Run("s g4bbb"));
        Assert.AreEqual("Enter lines of text, /EX to send or /ABORT to exit", User.Run("Sked on Sunday"));
        Assert.AreEqual("Message no 1 saved and directed to G4BBB", User.Run("  14025 €\r\n\r\n73\r\n/ex"));

        var reader = Node.Telnet();
        Assert.Contains("New mail has arrived for you (1 unread)", reader.Run("G4BBB-15"));
        Assert.AreEqual("     1 p   16    G4BBB    G4AAA 21-Dec 0316Z Sked on Sunday", reader.Run("dir"));
        Assert.AreEqual("Msg: 1 From: G4AAA Date: 21-Dec 0316Z Subj: Sked on Sunday\n  14025 €\n\n73", reader.Run("r"));
        Assert.AreEqual("Sorry, no new messages for you", reader.Run("read"));
        Assert.StartsWith("     1-p", reader.Run("l"));
        Assert.Contains("Subject : Re: Sked on Sunday", reader.Run("rep\r\nFine\r\n/ex"));
        Assert.AreEqual("New mail has arrived for you from G4BBB-15: read 2", User.Text());
        Assert.Contains("Subject : Re: Sked on Sunday\n", User.Run("reply 2\r\n/abort"));
        Assert.AreEqual("Message no 1 deleted", reader.Run("k 1"));
        Assert.AreEqual("2", reader.Listed());

        IReadOnlyList<string>? text = null;
        World.Loop.Spawn(async () => text = await Node.Cluster.Mail.ReadTextAsync(2));
        World.Settle();
        Assert.AreEqual("Fine", text?.Single());
    }

    [TestMethod]
    public void PersonalMailIsClosedToOthersInEveryCommand()
    {
        User.Mail("sp G4BBB", "Secret", "words");
        User.Mail("sb ALL", "Open");
        var other = Node.LogIn("G4CCC");
        Assert.AreEqual("2", other.Listed("dir all"));
        Assert.AreEqual("", other.Listed("dir subject secret"));
        foreach (var command in new[] { "read 1", "reply 1", "send copy 1 G4CCC" })
        {
            Assert.AreEqual("Message 1 is not found", other.Run(command));
        }

        Assert.AreEqual("Not found, or not yours to kill: 1 2", other.Run("kill 1 2"));
        Assert.AreEqual("No messages found", other.Run("kill from *"));
        Assert.AreEqual("Not Allowed", other.Run("send G4BBB < G4AAA"));
        Assert.AreEqual(("Not Allowed", "Not Allowed"), (User.Run("kill full 2"), User.Run("kill expunge 2")));

        // Neither the writer nor the sysop reads it for its recipient.
        Assert.EndsWith("words", User.Run("read 1"));
        Assert.EndsWith("words", Node.Sysop.Run("read 1"));
        Assert.AreEqual("1", Node.LogIn("G4BBB").Listed("dir new own"));
    }

    [TestMethod]
    [DataRow("dir", "4 5 6 7 8 9 10 11 12 13")]
    [DataRow("dir/3", "11 12 13")]
    [DataRow("dir 2-4", "2 3 4")]
    [DataRow("dir/all", "1 2 3 4 5 6 7 8 9 10 11 12 13")]
    [DataRow("dir/bulletins", "12 13")]
    [DataRow("dir/own/2", "11 12")]
    [DataRow("dir to K1?B* 2", "1")]
    [DataRow("l< g4bbb", "13")]
    [DataRow("dir/subject club night 1", "13")]
    [DataRow("dir to dx from G4AAA", "")]
    public void DirectoryFormsCombine(string command, string numbers)
    {
        User.Mail("send " + string.Join(',', Enumerable.Range(1, 11).Select(n => $"K{n}ABC")));
        User.Mail("sb all", "Club night off");
        Node.LogIn("G4BBB").Mail("send dx", "CLUB NIGHT");
        Assert.AreEqual(numbers, User.Listed(command));
    }

    [TestMethod]
    public void NewIsWhatHasComeSinceTheLastVisit()
    {
        User.Mail("sb all");
        Node.LogIn("G4BBB").Run("bye");
        User.Mail("sb dx");
        Assert.AreEqual("2", Node.LogIn("G4BBB").Listed("dir/new"));
    }

    [TestMethod]
    public void AReceiptGoesBackOnceAndACopyNamesItsOriginal()
    {
        User.Mail("send rr G4BBB", "Card", "Sent");
        var reader = Node.LogIn("G4BBB");
        reader.Run("read 1\r\nread 1");
        Assert.AreEqual("2", User.Listed("dir to G4AAA"));
        Assert.EndsWith("Subj: Re: Card\nReceipt: G4BBB read your message on GB7DUT, 21-Dec-2026 0316Z.", User.Run("read"));
        Assert.AreEqual("Message no 3 saved and directed to G4CCC", reader.Run("send copy rr 1 G4CCC"));
        Assert.EndsWith("CC: Card\nOriginal from: G4AAA To: G4BBB Date: 21-Dec-2026 0316Z\nSent", reader.Run("read 3"));
        Assert.Contains("add the word noprivate", reader.Run("send copy 1 ALL"));
    }

    [TestMethod]
    public void AddressesListsAndTables()
    {
        Assert.Contains("NOBODY is neither a callsign nor a bulletin address", User.Run("send G4BBB nobody"));
        Assert.Contains("everyone can read", User.Run("sp all\r\n/abort"));
        Node.Table("forward", "B T ^UK$ F\nbulletin to \"^W[A-Z]+D$\" ignore # here only");
        Assert.EndsWith("to WORLD", User.Mail("sb world"));
        Assert.Contains("neither", User.Run("sb all"));
        Assert.Contains("Reply to: WORLD", User.Run("reply b 1\r\n/abort"));

        Node.Files.Write("msg/distro/Club", "g4bbb, G4CCC # friends\r\nclub sysop\r\n");
        Node.Files.Write("msg/distro/SYSOP", "GB7FED GB7DUT");
        Assert.EndsWith("to G0SYS", User.Mail("send sysop"));
        Assert.Contains("Reply to: G4AAA, G4BBB, G4CCC, GB7FED, G0SYS", Node.Sysop.Run("reply 2 club\r\n/abort"));
        Node.Files.Write("msg/distro/Club", "G4BBB\nG4!");
        Assert.Contains("to G4CCC", User.Run("send club\r\nHello\r\n/ex"));
        Assert.Contains(line => line.EndsWith("Club:2: 'G4!' is not a callsign", StringComparison.Ordinal), Node.Log);

        Node.Table("badmsg", "bulletin subject 'for sale|^WTB'");
        Node.Files.Write("msg/badmsg", "\nbulletin topic x");
        Assert.Contains("badmsg:2: 'topic' is none of to, from", Node.Sysop.Run("load/badmsg"));
        Assert.Contains("does not take such mail", User.Run("sb uk\r\nRig FOR SALE\r\n/ex\r\n/abort"));
        Node.Sysop.Run("set/badword darn");
        Assert.Contains("DARN is barred", User.Run("sp g4bbb\r\nHi\r\ndarn it\r\n/ex\r\n/abort"));
    }

    [TestMethod]
    public void MailExpiresUnlessKeptAndNumbersAreNotUsedAgain()
    {
        User.Mail("send G4BBB G4CCC G4DDD G4EEE");
        Node.Sysop.Run("msg keep 1");
        Assert.AreEqual("Sorry, the sysop keeps message 1\nMessage no 2 deleted", User.Run("kill 1-2"));
        Node.Sysop.Run("kill/expunge 4");
        Node.Restart();
        World.Advance(TimeSpan.FromDays(1.9));
        Assert.AreEqual("1 2 3", Node.Sysop.Listed());
        World.Advance(TimeSpan.FromDays(28));
        Assert.AreEqual("1 3", Node.Sysop.Listed());
        World.Advance(TimeSpan.FromDays(0.3));
        Assert.AreEqual("1", Node.Sysop.Listed());
        Assert.StartsWith("Message no 5 ", Node.Sysop.Mail("send G4BBB"));
    }

    [TestMethod]
    public void TheSysopEditsHeaders()
    {
        User.Mail("send G4BBB");
        Node.Sysop.Run("msg to 1 all\r\nmsg nop 1\r\nmsg fr 1 g4zzz\r\nmsg su 1 New  words\r\nmsg rr 1\r\nmsg read 1");
        Assert.AreEqual("     1      0      ALL    G4ZZZ 21-Dec 0316Z New  words", User.Run("dir"));
        Assert.Contains("Times read   : 1\nReceipt      : wanted", Node.Sysop.Run("stat/msg 1"));
        Node.Sysop.Run("msg private 1\r\nmsg noread 1\r\nmsg to 1 G4AAA");
        Assert.Contains("New mail", User.Text());
        Assert.Contains("Unread       : 1", Node.Sysop.Run("stat/msg"));
    }

    [TestMethod]
    public void AFullDiskOrMailboxOrTooMuchMailIsRefusedWithTheReason()
    {
        Configure(settings => settings with { Mail = new() { MailboxMiB = 1, MessagesPerHour = 6 } });
        Node.FillDisk();
        Assert.Contains("Sorry, that is not saved: ", User.Run("send G4BBB\r\nSked\r\nText\r\n/ex"));
        Assert.AreEqual("", Node.Sysop.Listed());
        Node.FillDisk(false);
        Assert.AreEqual("Message no 1 saved and directed to G4BBB", User.Run("/ex"));

        var large = Enumerable.Repeat(new string('x', 4000), 60).ToArray();
        User.Mail("send K1A K2A K3A K4A", "Large", large);
        User.Mail("send K5A", "Large", large);
        Assert.Contains("the mailbox is full", User.Run("/ex"));
        User.Run("/kill 2");
        Assert.EndsWith("to K5A", User.Run("/ex"));
        Assert.Contains("6 messages an hour", User.Run("send K6A"));
    }

    [TestMethod]
    public void WhatIsExportedIsImportedOnceAndAFaultyFileIsSetAside()
    {
        User.Mail("send rr G4BBB", "Grüße", " one", "//echo /ex", "two");
        Node.Files.Write("msg/import/wrong", "SP G4BBB\nFine\n/EX\nhello");
        File.WriteAllText(Node.Files.File("msg/import/keps"), "sb keps @ WW < w1aw $1_X\r\nOrbits\r\n1 2\r\n", Encoding.Unicode);
        Node.Files.Write(
            "msg/import/split1", "SB ALL\nLong\n" + string.Concat(Enumerable.Repeat(new string('x', 99) + "\n", 70)));
        Assert.Contains("is written", Node.Sysop.Run("export 1 msg/import/again"));
        Assert.Contains("exists already", Node.Sysop.Run("export 1 msg/import/again"));
        var path = Node.Files.File("msg/import/again");
        var (bytes, time) = (File.ReadAllBytes(path), File.GetLastWriteTimeUtc(path));
        Node.Sysop.Run("msg queue");
        World.Advance(5);
        Assert.EndsWith("Subj: Grüße\n one\n /ex\ntwo", Node.Sysop.Run("read 2"));
        Assert.EndsWith("From: W1AW Date: 21-Dec 0316Z Subj: Orbits\n1 2", User.Run("read 3"));
        Assert.AreEqual((1, 1), (Node.Live("Long [1/2]"), Node.Live("Long [2/2]")));
        Assert.Contains(line => line.Contains("wrong:4: expected a line", StringComparison.Ordinal), Node.Log);

        // As after a power cut between storing the message and deleting its file.
        File.WriteAllBytes(path, bytes);
        File.SetLastWriteTimeUtc(path, time);
        World.Advance(70);
        Assert.AreEqual("1 2 3 4 5", Node.Sysop.Listed());
        Assert.AreEqual("wrong.bad", Path.GetFileName(Directory.GetFiles(Node.Files.File("msg/import")).Single()));
    }

    [TestMethod]
    public void AnImportFolderThatIsNewSinceTheStartIsNoticed()
    {
        Node.LogIn("G4BBB");
        World.Advance(120);
        Node.Files.Write("msg/import/late", "SB ALL\nLate\ntext");
        Node.Spot(14025, "K1ABC");
        World.Advance(15);
        Assert.AreEqual(1, Node.Live("Late"));
    }
}
