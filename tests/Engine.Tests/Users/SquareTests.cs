using DxNode.Engine.Tests.Safekeeping;

namespace DxNode.Engine.Tests.Users;

[TestClass]
public sealed class SquareTests : StoreTest
{
    [TestMethod]
    public void TheNetworksLocatorsCannotCrowdOutThoseOfOurUsers()
    {
        Node.Restart(() => Query("""
            WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 100000)
            INSERT INTO users (call, locator) SELECT 'K' || i || 'A', 'FN42' FROM n
            """));
        var users = Node.Cluster.Users;
        users.UpdateLater("DL1FAR", user => user with { Locator = "JO62" });
        User.Run("set/qra IO91WM");
        Assert.AreEqual(("FN42", "", "IO91"), (users.SquareOf("K7A"), users.SquareOf("DL1FAR"), users.SquareOf("G4AAA")));
        Node.Restart();
        Assert.AreEqual("IO91", Node.Cluster.Users.SquareOf("G4AAA"));
    }
}
