using DxNode.Engine.Storage;
using DxNode.Engine.Tests.Harness;
using Microsoft.Data.Sqlite;

namespace DxNode.Engine.Tests.Mail;

internal static class MailExtensions
{
    /// <summary>Types a whole message, and returns the last line of the answer.</summary>
    public static string Mail(this Client client, string command, string subject = "Sked", params string[] lines) =>
        client.Run(string.Join("\r\n", [command, subject, .. lines, "/ex"])).Split('\n')[^1];

    /// <summary>The numbers of the messages that a directory command lists.</summary>
    public static string Listed(this Client client, string command = "dir") =>
        string.Join(' ', client.Run(command).Split('\n').Where(row => row[0] == ' ').Select(row => row[..6].Trim()));

    /// <summary>How many messages with this subject are on a node and not killed.</summary>
    public static int Live(this TestNode node, string subject) =>
        node.Sysop.Run("dir all").Split('\n')
            .Count(row => row.EndsWith($"Z {subject}", StringComparison.Ordinal) && row[6] != 'D');

    public static void Table(this TestNode node, string name, string rows)
    {
        node.Files.Write($"msg/{name}", rows);
        Assert.Contains(" read from ", node.Sysop.Run($"load/{name}"));
    }

    /// <summary>A trigger fails the way a full disk does, in the middle of the transaction.</summary>
    public static void FillDisk(this TestNode node, bool isFull = true)
    {
        // Until the open batch is committed, with the log lines that wait for one.
        node.World.Advance(60);
        using var connection = new SqliteConnection($"Data Source={node.Files.File(Database.FileName)};Pooling=false");
        connection.Open();
        using var command = new SqliteCommand(
            isFull
                ? "CREATE TRIGGER full BEFORE INSERT ON mail_texts BEGIN SELECT RAISE(ABORT, 'full'); END"
                : "DROP TRIGGER full",
            connection);
        command.ExecuteNonQuery();
    }
}
