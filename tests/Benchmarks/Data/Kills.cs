using DxNode.EndToEnd.Tests.Data;

namespace DxNode.Benchmarks.Data;

/// <summary>Whether all that was confirmed survives 1,000 kills under load, and 250 more during the start that follows.</summary>
internal static class Kills
{
    // On five nodes in turn, since one's mailbox would fill.
    public static async Task RunAsync()
    {
        for (var seed = 200; seed < 205; seed++)
        {
            using var trial = new KillTrial(users: 20, seed);
            for (var kill = 1; kill <= 200; kill++)
            {
                await trial.KillUnderLoadAsync();
                await (kill % 4 == 0 ? trial.KillDuringStartAsync() : Task.CompletedTask);
            }

            Console.WriteLine($"Sound after each of 200 kills, with all {trial.NamesConfirmed} confirmed changes of name and "
                + $"{trial.MailConfirmed} messages; {trial.SavedUnconfirmed} saves were cut off from their answer, "
                + $"and {trial.SpotsStored} spots are stored");
        }
    }
}
