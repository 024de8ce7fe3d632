using DxNode.Engine.Tests.Harness;

namespace DxNode.Engine.Tests.Access;

[TestClass]
public sealed class PasswordRequestTests : NodeTest
{
    [TestMethod]
    public void AUserAsksAndTheSysopApprovesWithOneCommandEvenAfterARestart()
    {
        var code = Ask(Node.LogIn("G4AAA-2"), "my-own-secret");
        Node.Restart();
        Assert.EndsWith($"G4AAA      {code} 21-Dec-2026 0316Z 192.0.2.1", Node.Sysop.Run("show/requests"));
        Assert.AreEqual("Not Allowed", User.Run("approve G4AAA"));
        Assert.StartsWith("Password approved for G4AAA", Node.Sysop.Run("approve g4aaa"));
        Assert.IsTrue(User.Connection.IsClosed);
        Assert.Contains("Hello", Node.Telnet().Run("G4AAA\r\nmy-own-secret"));
        Assert.AreEqual("No request waits", Node.Sysop.Run("show/requests"));
        Assert.DoesNotContain(line => line.Contains("my-own-secret"), Node.Log);
    }

    [TestMethod]
    public void AStrangersRequestNeitherReplacesTheHoldersNorPassesForIt()
    {
        var code = Ask(User, "my-own-secret");
        Ask(Node.LogIn("G4AAA-7", "198.51.100.9"), "a-strangers");
        Assert.StartsWith("Several people have asked", Node.Sysop.Run("approve G4AAA"));
        Assert.AreEqual("No request of G4AAA waits with that code", Node.Sysop.Run("approve G4AAA 1"));
        Node.Sysop.Run($"approve G4AAA {code}");
        Assert.Contains("Hello", Node.Telnet().Run("G4AAA\r\nmy-own-secret"));
    }

    [TestMethod]
    public void RequestsAreLimitedLapseAndCanBeTurnedDown()
    {
        Assert.Contains("6 to 100 characters", User.Run("set/password\r\nabc\r\nabc"));
        Enumerable.Range(0, 5).ToList().ForEach(number => Ask(Node.LogIn($"G{number}BBB"), "a-secret"));
        Assert.Contains("5 requests a day from one address", User.Run("set/password\r\na-secret\r\na-secret"));
        Assert.AreEqual("1 request of G0BBB deleted", Node.Sysop.Run("delete/request G0BBB"));
        Assert.HasCount(5, Node.Sysop.Run("show/requests").Split('\n'));
        World.Advance(TimeSpan.FromDays(15));
        Assert.AreEqual("No request of G1BBB waits", Node.Sysop.Run("approve G1BBB"));
    }

    private static string Ask(Client user, string password)
    {
        var reply = user.Run($"set/password\r\n{password}\r\n{password}");
        Assert.MatchesRegex(@"when the sysop, G0SYS, approves it.* code: \d{6}$", reply);
        return reply[^6..];
    }
}
