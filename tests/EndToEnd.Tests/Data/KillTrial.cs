using System.Diagnostics;
using System.Net.Sockets;
using Microsoft.Data.Sqlite;

namespace DxNode.EndToEnd.Tests.Data;

/// <summary>
/// Kills the native binary while users save names and mail as fast as it confirms them, amid a flood of spots, and after each
/// kill compares its database with what they were told.
/// </summary>
internal sealed class KillTrial(int users, int seed) : IDisposable
{
    private readonly NodeProcess node = new("""
        [limits]
        spots_per_minute = 1000000

        [mail]
        messages_per_hour = 10000
        """);

    private readonly Random random = new(seed);
    private readonly List<Writer> writers = [.. Enumerable.Range(0, users).Select(number => new Writer($"G{number}KIL"))];
    private int spots;

    public int NamesConfirmed => writers.Sum(writer => writer.NamesConfirmed);

    public int MailConfirmed => writers.Sum(writer => writer.Mail.Count);

    /// <summary>Saves that reached the disk while their answer did not reach the user: kills that fell inside one.</summary>
    public int SavedUnconfirmed { get; private set; }

    public long SpotsStored { get; private set; }

    public async Task KillUnderLoadAsync()
    {
        await node.StartAsync();
        Assert.DoesNotContain("damaged", node.Process.Output);
        var sessions = await Task.WhenAll(writers.Select(writer => node.LogInAsync(writer.Call)));
        using var spotter = await node.LogInAsync("G4SPT");
        await Task.WhenAll(sessions.Select(session => session.RunAsync("unset/dx")));
        var confirmedBefore = NamesConfirmed;
        var load = Task.WhenAll([UntilKilledAsync(() => spotter.RunAsync($"dx 14025 K{++spots % 99_999}ABC up {spots}")),
            .. writers.Zip(sessions, (writer, session) => UntilKilledAsync(() => writer.SaveAsync(session)))]);
        while (NamesConfirmed == confirmedBefore && !load.IsCompleted)
        {
            await Task.Delay(5);
        }

        await Task.Delay(random.Next(500));
        Assert.IsFalse(load.IsCompleted, "The load has ended before the kill.");
        Process.GetProcessById(node.Process.Id).Kill();
        await node.Process.WaitForExitAsync();
        await load;
        Array.ForEach(sessions, session => session.Dispose());
        Verify();
    }

    /// <summary>Kills it as it starts, while it recovers from the kill before.</summary>
    public async Task KillDuringStartAsync()
    {
        using (new ChildProcess(new ProcessStartInfo(NodeProcess.Binary("linux-x64"), ["run", "--data", node.DataDirectory])))
        {
            await Task.Delay(random.Next(100));
        }

        Verify();
    }

    public void Dispose() => node.Dispose();

    private static async Task UntilKilledAsync(Func<Task> step)
    {
        try
        {
            while (true)
            {
                await step();
            }
        }
        catch (Exception end) when (end is SocketException || end.Message.Contains("hung up", StringComparison.Ordinal))
        {
        }
    }

    // On a copy, so that the node has to recover the original by itself.
    private void Verify()
    {
        using var copy = new ScratchDirectory();
        foreach (var file in Directory.GetFiles(node.DataDirectory, "dxnode.db*"))
        {
            Assert.DoesNotContain("damaged", file);
            File.Copy(file, copy.File(Path.GetFileName(file)));
        }

        using var database = new SqliteConnection($"Data Source={copy.File("dxnode.db")};Pooling=false");
        database.Open();
        Dictionary<string, string> Pairs(string query)
        {
            using var command = new SqliteCommand(query, database);
            using var rows = command.ExecuteReader();
            return rows.Cast<System.Data.IDataRecord>().ToDictionary(row => row.GetString(0), row => $"{row[1]}");
        }

        Assert.AreEqual("ok", string.Concat(Pairs("SELECT *, 0 FROM pragma_integrity_check").Keys));
        var names = Pairs("SELECT call, name FROM users");
        var mail = Pairs("SELECT subject, text FROM mail LEFT JOIN mail_texts USING (number)");
        SpotsStored = long.Parse(Pairs("SELECT 'all', count(*) FROM spots")["all"]);
        foreach (var (subject, text) in mail)
        {
            Assert.AreEqual(Writer.TextOf(subject), text);
        }

        foreach (var writer in writers)
        {
            Assert.Contains(names[writer.Call], (string[])[writer.Name, writer.NameSent], writer.Call);
            SavedUnconfirmed += names[writer.Call] == writer.Name ? 0 : 1;
            writer.Name = writer.NameSent = names[writer.Call];
            Assert.IsEmpty(writer.Mail.Except(mail.Keys));
        }
    }

    private sealed class Writer(string call)
    {
        private int serial;

        public string Call { get; } = call;

        public string Name { get; set; } = "";

        public string NameSent { get; set; } = "";

        public int NamesConfirmed { get; private set; }

        public List<string> Mail { get; } = [];

        // Longer than a page.
        public static string TextOf(string subject) => string.Concat(Enumerable.Repeat($"{subject} {new string('x', 900)}\n", 5));

        public async Task SaveAsync(TelnetUser session)
        {
            var label = $"{Call} no {++serial}";
            if (serial % 50 == 2)
            {
                Assert.Contains("saved and directed", await session.RunAsync($"send G4XYZ\n{label}\n{TextOf(label)}/ex"));
                Mail.Add(label);
                return;
            }

            Assert.Contains(NameSent = label, await session.RunAsync($"set/name {label}"));
            (Name, NamesConfirmed) = (label, NamesConfirmed + 1);
        }
    }
}
